/* SPDX-License-Identifier: MIT */
#include "client.h"

#include "output.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/bus.h"
#include "paneld/util/text.h"

#define FIRST_PANEL_PATH MANAGER_PATH "/panel0"

int client_connect(sd_bus **ret) {
    int r = bus_connect(sd_bus_open_system, ret);

    if (r < 0)
        return fail(EXIT_FAILURE, "cannot connect to the system bus: %s", strerror(-r));
    sd_bus_set_allow_interactive_authorization(*ret, true);
    return EXIT_SUCCESS;
}

int client_fail(const sd_bus_error *error, int r) {
    CLEANUP_FREE char *message = xstrdup(bus_strerror(error, r));

    if (sd_bus_error_has_names(error, SD_BUS_ERROR_SERVICE_UNKNOWN, SD_BUS_ERROR_NAME_HAS_NO_OWNER,
                               "org.freedesktop.systemd1.NoSuchUnit",
                               "org.freedesktop.systemd1.UnitMasked"))
        return fail(EXIT_FAILURE, "paneld is not running; start it with "
                                  "'sudo systemctl enable --now paneld'");
    for (char *rest = message; rest;)
        fail(EXIT_FAILURE, "%s", strsep(&rest, "\n"));
    return EXIT_FAILURE;
}

static int compare_paths(const void *a, const void *b) {
    return strverscmp(json_text(*(json_object *const *)a, "path"),
                      json_text(*(json_object *const *)b, "path"));
}

json_object *client_list(sd_bus *bus, sd_bus_error *error) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;

    if (sd_bus_call_method(bus, BUS_NAME, MANAGER_PATH, "org.freedesktop.DBus.ObjectManager",
                           "GetManagedObjects", error, &reply, NULL) < 0)
        return NULL;

    CLEANUP(json_object_putp) json_object *arguments = json_from_message(reply);
    json_object *objects = json_element(arguments, 0);
    if (!json_object_is_type(objects, json_type_object)) {
        sd_bus_error_set_const(error, SD_BUS_ERROR_INCONSISTENT_MESSAGE,
                               "paneld's reply is malformed");
        return NULL;
    }

    json_object *panels = json_object_new_array();
    json_object_object_foreach(objects, path, interfaces) {
        json_object *properties = json_member(interfaces, PANEL_INTERFACE);

        if (properties)
            json_object_array_add(panels, panel_from_properties(path, properties));
    }
    json_object_array_sort(panels, compare_paths);
    return panels;
}

bool client_names(const char *name, const char *connector) {
    /* sysfs calls it card0-eDP-1. */
    if (text_after(name, "card") && strchr(name, '-'))
        name = strchr(name, '-') + 1;
    return strcaseeq(name, connector);
}

json_object *client_pick(const json_object *panels, const char *connector) {
    JSON_FOREACH(panel, panels)
        if (!connector || client_names(connector, json_text(panel, "connector")))
            return panel;
    return NULL;
}

int client_get_panel(sd_bus *bus, const char *connector, json_object **ret) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    CLEANUP(json_object_putp) json_object *panels = client_list(bus, &error);
    CLEANUP_FREE char *known = NULL;

    if (!panels)
        return client_fail(&error, 0);
    *ret = json_object_get(client_pick(panels, connector));
    if (*ret)
        return EXIT_SUCCESS;

    JSON_FOREACH(panel, panels)
        text_append(&known, " %s", json_text(panel, "connector"));
    if (!known)
        return fail(EXIT_FAILURE, "no internal panel was found; 'panelctl doctor' says more");
    return fail(EXIT_FAILURE, "no panel is on %s; the panels are on:%s", connector, known);
}

static int on_desktop_auto_brightness(sd_bus_message *reply, UNUSED void *userdata,
                                      UNUSED sd_bus_error *error) {
    int adjusts = false;

    if (!sd_bus_message_is_method_error(reply, NULL) &&
        sd_bus_message_read(reply, "v", "b", &adjusts) > 0 && adjusts)
        fail(EXIT_SUCCESS, DESKTOP_HAS_THE_LEVEL);
    return 0;
}

typedef struct Call {
    const char *method, *types;
    va_list arguments;
    bool sets_level;
} Call;

static int call_at(sd_bus *bus, const char *path, Call *call, sd_bus_error *error) {
    CLEANUP(sd_bus_slot_unrefp) sd_bus_slot *question = NULL;
    va_list copy;

    /* This question goes out ahead of the call, so its answer costs no round trip of its own. */
    if (call->sets_level)
        bus_get_property_async(bus, &question, BUS_NAME, path, PANEL_INTERFACE,
                               "DesktopAutoBrightness", 0, on_desktop_auto_brightness, NULL);

    va_copy(copy, call->arguments);
    int r = sd_bus_call_methodv(bus, BUS_NAME, path, PANEL_INTERFACE, call->method, error, NULL,
                                call->types, copy);
    va_end(copy);
    while (question && sd_bus_process(bus, NULL) > 0)
        continue;
    return r;
}

static int call_panel(sd_bus *bus, const char *connector, Call *call) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    CLEANUP(json_object_putp) json_object *panel = NULL;

    /* A key binding runs this many times a second, so the usual case takes one call. */
    int r = connector ? 0 : call_at(bus, FIRST_PANEL_PATH, call, &error);
    if (connector || sd_bus_error_has_name(&error, SD_BUS_ERROR_UNKNOWN_OBJECT)) {
        sd_bus_error_free(&error);
        if (client_get_panel(bus, connector, &panel) != EXIT_SUCCESS)
            return EXIT_FAILURE;
        r = call_at(bus, json_text(panel, "path"), call, &error);
    }
    return r < 0 ? client_fail(&error, r) : EXIT_SUCCESS;
}

int client_call(sd_bus *bus, const char *connector, const char *method, const char *types, ...) {
    Call call = {.method = method, .types = types};

    va_start(call.arguments, types);
    int status = call_panel(bus, connector, &call);
    va_end(call.arguments);
    return status;
}

int client_set_level(sd_bus *bus, const char *connector, const char *method, const char *types,
                     ...) {
    Call call = {.method = method, .types = types, .sets_level = true};

    va_start(call.arguments, types);
    int status = call_panel(bus, connector, &call);
    va_end(call.arguments);
    return status;
}

int client_reload(sd_bus *bus) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    int r = sd_bus_call_method(bus, BUS_NAME, MANAGER_PATH, MANAGER_INTERFACE, "Reload", &error,
                               NULL, NULL);

    return r < 0 ? client_fail(&error, r) : EXIT_SUCCESS;
}

json_object *client_list_edited_files(sd_bus *bus) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *reply = NULL;

    /* A daemon of an earlier release cannot say. */
    if (sd_bus_call_method(bus, BUS_NAME, MANAGER_PATH, MANAGER_INTERFACE, "GetEditedFiles", NULL,
                           &reply, NULL) < 0)
        return json_object_new_array();

    CLEANUP(json_object_putp) json_object *arguments = json_from_message(reply);
    return json_object_get(json_element(arguments, 0));
}
