/* SPDX-License-Identifier: MIT */
/* One internal panel, from its appearance to its removal. */
#pragma once

#include "paneld/daemon/automatic.h"
#include "paneld/daemon/brightness.h"
#include "paneld/daemon/guest.h"
#include "paneld/daemon/memory.h"
#include "paneld/daemon/rate.h"
#include "paneld/linux/blanking.h"
#include "paneld/linux/pairing.h"
#include "paneld/linux/power.h"

/* What all panels share. A panel hands each of its parts what that needs. */
typedef struct Commons {
    const char *root;
    sd_event *event;
    sd_bus *bus;
    Store *store;
    Seat *seat;
    Console *console;
    const Agents *agents;
    const Power *power;
    const Logind *logind;
    const Sensor *sensor;
    Hook need_changed; /* a panel's need of the sensor may have */
} Commons;

typedef struct Panel {
    const Commons *commons;
    Hook changed; /* for whoever shows the panel; may be unset */
    Connector *connector;
    Config files;  /* the layers from files, which only a reload changes */
    Config config; /* with the udev layer */
    Limits limits;
    Blanking blanking;
    bool configured;
    StoreEntry *saved;

    Brightness brightness;
    Memory memory;
    Guest guest;
    Automatic automatic;
    Rate rate;
    char *logged_rate_status;
} Panel;

/* It does nothing until panel_configure(). */
Panel *panel_new(const Commons *commons, const Connector *connector);
void panel_free(Panel *panel);

/* Takes over pairing->config. starting: the daemon has just started. */
void panel_configure(Panel *panel, Pairing *pairing, Place place, bool starting);
void panel_lose_backlight(Panel *panel);
void panel_power_changed(Panel *panel);

void panel_sleep_changed(Panel *panel);
void panel_lid_changed(Panel *panel);
void panel_sensor_changed(Panel *panel);
void panel_seat_changed(Panel *panel);

/* An agent has reported or gone, or logind has news of idleness. */
void panel_session_changed(Panel *panel);

/* Before the daemon exits. */
void panel_wind_up(Panel *panel);

/* A client's requests, for a panel with a backlight. They return the error of the last write, which
 * is their own unless a dwell holds that back. */
int panel_set(Panel *panel, double percent, usec_t duration);
int panel_adjust(Panel *panel, double delta, usec_t duration);
int panel_dim(Panel *panel, bool dimmed);
int panel_reapply(Panel *panel);
