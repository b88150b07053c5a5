/* SPDX-License-Identifier: MIT */
#include "relay/panels.h"
#include "paneld/linux/bus.h"

#include "desktop/peer.h"
#include "paneld/linux/log.h"
#include "paneld/util/output-name.h"

#define OBJECT_MANAGER "org.freedesktop.DBus.ObjectManager"

static int on_objects(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *error) {
    CLEANUP(json_object_putp) json_object *arguments = json_from_message(reply);
    json_object *objects = json_element(arguments, 0);
    Panels *panels = userdata;

    panels->call = sd_bus_slot_unref(panels->call);
    if (!json_object_is_type(objects, json_type_object)) {
        if (!panels->list) {
            log_info("Waiting for paneld to start.");
            panels->changed(panels->userdata, NULL);
        }
        return 0;
    }

    json_object_put(panels->list);
    panels->list = json_object_new_array();
    json_object_object_foreach(objects, path, interfaces) {
        json_object *panel = json_member(interfaces, PANEL_INTERFACE);

        if (panel) {
            json_object_object_add(panel, "Path", json_object_new_string(path));
            json_object_array_add(panels->list, json_object_get(panel));
        }
    }
    panels->daemon_runs = true;
    panels->changed(panels->userdata, NULL);
    return 0;
}

static int fetch(Panels *panels) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
    int r = bus_new_call(panels->bus, &call, BUS_NAME, MANAGER_PATH, OBJECT_MANAGER,
                         "GetManagedObjects");

    panels->call = sd_bus_slot_unref(panels->call);
    return r < 0 ? r
                 : sd_bus_call_async(panels->bus, &panels->call, call, on_objects, panels,
                                     USEC_NEVER);
}

static int on_objects_changed(UNUSED sd_bus_message *signal, void *userdata,
                              UNUSED sd_bus_error *error) {
    fetch(userdata);
    return 0;
}

static int on_owner_changed(sd_bus_message *signal, void *userdata, UNUSED sd_bus_error *error) {
    const char *owner = NULL;
    Panels *panels = userdata;

    if (sd_bus_message_read(signal, "sss", NULL, NULL, &owner) <= 0)
        return 0;
    if (*owner) {
        fetch(panels);
    } else {
        panels->daemon_runs = false;
        panels->changed(panels->userdata, NULL);
    }
    return 0;
}

static int on_properties_changed(sd_bus_message *signal, void *userdata,
                                 UNUSED sd_bus_error *error) {
    CLEANUP(json_object_putp) json_object *arguments = json_from_message(signal);
    json_object *properties = json_element(arguments, 1);
    Panels *panels = userdata;

    if (!json_object_is_type(properties, json_type_object))
        return 0;
    JSON_FOREACH(panel, panels->list) {
        if (!streq(json_text(panel, "Path"), sd_bus_message_get_path(signal)))
            continue;
        json_object_object_foreach(properties, name, value)
            json_object_object_add(panel, name, json_object_get(value));
    }
    panels->changed(panels->userdata, properties);
    return 0;
}

int panels_follow(Panels *panels, sd_bus *bus,
                  void (*changed)(void *userdata, const json_object *properties), void *userdata) {
    *panels = (Panels){.bus = bus, .changed = changed, .userdata = userdata};

    int r = sd_bus_add_match(bus, NULL, BUS_MATCH_OWNER(BUS_NAME), on_owner_changed, panels);
    if (r >= 0)
        r = sd_bus_match_signal(bus, NULL, BUS_NAME, MANAGER_PATH, OBJECT_MANAGER, NULL,
                                on_objects_changed, panels);
    if (r >= 0)
        r = sd_bus_match_signal(bus, NULL, BUS_NAME, NULL, PROPERTIES_INTERFACE,
                                "PropertiesChanged", on_properties_changed, panels);
    return r < 0 ? r : fetch(panels);
}

void panels_finish(Panels *panels) {
    sd_bus_slot_unref(panels->call);
    json_object_put(panels->list);
    *panels = (Panels){0};
}

bool panels_include(const Panels *panels, const char *output) {
    JSON_FOREACH(panel, panels->list)
        if (streq(json_text(panel, "Connector"), output))
            return true;
    return output_name_is_internal(output);
}

double panels_max(const Panels *panels, const char *property) {
    double highest = 0;

    JSON_FOREACH(panel, panels->list)
        highest = MAX(highest, json_number(panel, property));
    return highest;
}

/* X drivers have names of their own for the connectors. */
const ViewOutput *panels_find_output(const Panels *panels, const View *view,
                                     const json_object *panel) {
    const ViewOutput *output = view_find(view, json_text(panel, "Connector"));

    for (size_t i = 0; !output && json_length(panels->list) == 1 && i < view->count; i++)
        if (panels_include(panels, view->outputs[i].name))
            output = &view->outputs[i];
    return output;
}
