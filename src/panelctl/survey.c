/* SPDX-License-Identifier: MIT */
#include "paneld/panelctl/survey.h"

#include <errno.h>

int survey_take(const char *root, Survey *ret) {
    const Hardware *h = &ret->hardware;

    *ret = (Survey){.udev = udev_new()};
    hardware_load_config(root, &(Edid){0}, &ret->files_alone);

    int r = ret->udev ? hardware_scan(ret->udev, &ret->hardware) : -ENOMEM;
    CLEANUP_FREE Config *files = xcalloc(h->connector_count + 1, sizeof(Config));
    ret->pairings = xcalloc(h->connector_count + 1, sizeof(Pairing));
    ret->limits = xcalloc(h->connector_count + 1, sizeof(Limits));

    for (size_t i = 0; i < h->connector_count; i++) {
        if (hardware_why_no_panel(h, h->connectors[i]))
            continue;
        hardware_load_config(root, &h->connectors[i]->edid, &files[ret->count]);
        ret->pairings[ret->count] =
            (Pairing){.connector = h->connectors[i], .files = &files[ret->count]};
        ret->count++;
    }
    hardware_pair(h, ret->pairings, ret->count);
    for (size_t i = 0; i < ret->count; i++) {
        config_resolve(&ret->pairings[i].config, &ret->pairings[i].connector->edid,
                       &ret->limits[i]);
        config_clear(&files[i]);
        ret->pairings[i].files = NULL;
    }
    return r;
}

void survey_clear(Survey *survey) {
    for (size_t i = 0; i < survey->count; i++)
        config_clear(&survey->pairings[i].config);
    free(survey->pairings);
    free(survey->limits);
    config_clear(&survey->files_alone);
    hardware_clear(&survey->hardware);
    udev_unref(survey->udev);
}
