/* SPDX-License-Identifier: MIT */
/* One internal panel, from its appearance to its removal: its devices, and its policy. */
#pragma once

#include "paneld/daemon/agents.h"
#include "paneld/daemon/history.h"
#include "paneld/daemon/store.h"
#include "paneld/daemon/systemd.h"
#include "paneld/linux/blanking.h"
#include "paneld/linux/kms.h"
#include "paneld/linux/logind.h"
#include "paneld/linux/pairing.h"
#include "paneld/linux/power.h"
#include "paneld/linux/sensor.h"

/* What all panels share. */
typedef struct Services {
    sd_event *event;
    sd_bus *bus;
    Store *store;
    const Seat *seat;
    const Agents *agents;
    const Power *power;
    const Logind *logind;
    const Sensor *sensor;
    Hook need_changed; /* a panel's need of the sensor has */
} Services;

typedef struct Panel {
    const Services *services;
    Hook changed; /* for whoever shows the panel; may be unset */
    Connector *connector;
    Place place;
    Config files;  /* the layers from files, which only a reload changes */
    Config config; /* with the udev layer */
    Limits limits;
    Blanking blanking;
    StoreEntry *saved;

    Backlight *backlight; /* NULL without one */
    const char *backlight_reason;
    uint32_t backlight_serial;

    Policy *policy;
    Setup setup;     /* as the policy was last told it */
    PolicyView view; /* after its last step */
    History history;

    /* What carries out its actions, and what came of that. */
    Timer timer;
    Kms kms;
    Systemd systemd;
    sd_bus_slot *lid_call, *rate_call;
    int write_error;
    char *rate_failure;

    LevelStatus logged_level_status;
    char *logged_rate_status;
    bool logged_floor;
} Panel;

/* It does nothing until panel_configure(). starting: so is the daemon. */
Panel *panel_new(const Services *services, const Connector *connector, bool starting);

/* Blocks for at most one dwell, to leave the backlight on its undimmed target. */
void panel_free(Panel *panel);

/* Takes over pairing->config. */
void panel_configure(Panel *panel, Pairing *pairing, Place place);
void panel_lose_backlight(Panel *panel);

/* Tells the policy of the session at the seat, and of its agent. */
void panel_follow_seat(Panel *panel);
