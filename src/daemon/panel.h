/* SPDX-License-Identifier: MIT */
/* One internal panel, from its appearance to its removal: its devices, and its policy. */
#pragma once

#include "history.h"
#include "manager.h"
#include "paneld/linux/blanking.h"
#include "paneld/linux/kms.h"
#include "paneld/linux/pairing.h"
#include "paneld/policy/runner.h"
#include "systemd.h"

struct Panel {
    Manager *manager;
    size_t number;
    struct PanelObject *object; /* NULL until it is on the bus */
    Connector *connector;
    Connector *twin; /* another GPU's, to which a mux may hand the panel; or NULL */
    PanelIndex index;
    Config files;        /* the layers from files, which only a reload changes */
    Config config;       /* with the udev layer */
    char *config_digest; /* changes when a setting, its origin or a warning does */
    StrList denials;     /* those of its warnings that tell of a missing permission */
    Limits limits;
    Blanking blanking;
    StoreEntry *saved;

    Backlight *backlight; /* NULL without one */
    const char *backlight_reason;
    uint32_t backlight_serial;

    Runner runner;
    Setup setup; /* as the policy was last told it */
    History history;
    Caller *lease_holder; /* the last client that took a lease, or NULL */

    /* What carries out its actions, and what came of that. */
    Timer timer;
    Kms kms;
    Systemd systemd;
    sd_bus_slot *lid_call, *rate_call, *sync_call, *picture_call;
    int write_error, handover_error;
    char *rate_failure;

    LevelStatus logged_level_status;
    char *logged_rate_status, *logged_picture_status;
    const char *logged_route;
    bool logged_floor;
};

/* Takes that place in the manager's list, and does nothing until panel_configure(). */
Panel *panel_new(Manager *m, size_t number, const Connector *connector);

/* Blocks for at most one dwell, to leave the backlight on its undimmed target. */
void panel_free(Panel *panel);

/* connector is the one that drives the panel now. */
void panel_follow_mux(Panel *panel, const Connector *connector, const Hardware *hardware);

/* Takes over pairing->config. */
void panel_configure(Panel *panel, Pairing *pairing, PanelIndex index);
void panel_lose_backlight(Panel *panel);

/* Whether it has a backlight, and a level on disk for the next boot. */
static inline bool panel_restores(const Panel *panel) {
    const State *state = &panel->saved->state;

    return panel->backlight && panel->saved->error == 0 && !state->from_newer_version &&
           (state->percent >= 0 || state->battery_percent >= 0);
}

/* Tells the policy of the session at the seat, and of its agent. */
void panel_follow_seat(Panel *panel);

/* dispatch.c: gives the policy an event, and carries out its actions on the real devices. */
extern const Host panel_host;

/* Acts on the outcome of a save, and returns it as an event. */
Event panel_note_saved(Panel *panel);
void dispatch(Panel *panel, Event event);
/* For an event that another must follow before the status is true, and is logged and announced. */
void dispatch_quietly(Panel *panel, Event event);

/* status.c: the policy's view in words, which the caller frees; and a log of what is news. */
char *status_of_backlight(const Panel *panel);
char *status_of_picture(const Panel *panel);
char *status_of_light(const Panel *panel);
char *status_of_idling(const Panel *panel);
char *status_of_power(const Panel *panel);
char *status_of_rate(const Panel *panel);

/* Words of the properties AutoCode, PictureCode and DesktopRoute, which are not to be freed. */
const char *code_of_light(const Panel *panel);
const char *code_of_picture(const Panel *panel);
const char *status_of_route(const Panel *panel);
void status_log(Panel *panel);

/* bus-methods.c and bus-panel.c: the panel's object on the bus, and its properties. */
extern const sd_bus_vtable panel_methods[];
void bus_panel_publish(Panel *panel, const sd_bus_vtable *methods);
void bus_panel_announce(Panel *panel);
void bus_panel_withdraw(Panel *panel);
