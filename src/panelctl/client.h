/* SPDX-License-Identifier: MIT */
/* The daemon, as panelctl sees it. Functions that return an exit status have printed any error. */
#pragma once

#include "panel-json.h"

#define CLEANUP_BUS CLEANUP(sd_bus_flush_close_unrefp)

int client_connect(sd_bus **ret);

/* Prints a failed call in words that say what to do, and returns EXIT_FAILURE. */
int client_fail(const sd_bus_error *error, int r);

/* Returns the panels in the order of their numbers, or NULL with error set. */
json_object *client_list(sd_bus *bus, sd_bus_error *error);

/* Whether name, as a user typed it, is that connector's. */
bool client_names(const char *name, const char *connector);

/* The panel on connector, which may be NULL for the first. NULL if there is none. */
json_object *client_pick(const json_object *panels, const char *connector);

/* Lists and picks. The caller owns *ret. */
int client_get_panel(sd_bus *bus, const char *connector, json_object **ret);

/* Calls a method of the panel on connector. */
int client_call(sd_bus *bus, const char *connector, const char *method, const char *types, ...);

/* The same, with a word to the user if the desktop may undo it. */
int client_set_level(sd_bus *bus, const char *connector, const char *method, const char *types,
                     ...);

/* Has the daemon read its configuration again. */
int client_reload(sd_bus *bus);

/* The paths of the files that have changed since it last did, as an array. */
json_object *client_list_edited_files(sd_bus *bus);

/* client-wait.c */

/* Makes bus_wait() return when a panel changes, comes or goes, or the daemon does. */
int client_subscribe(sd_bus *bus);

/* Waits while any panel is busy. After a change, what came of it is of more use than that it is
 * under way. */
void client_wait_while(sd_bus *bus, bool (*is_busy)(const json_object *panel), usec_t timeout);

#define CLIENT_RATE_WITHIN (20 * USEC_PER_SEC)
