/* SPDX-License-Identifier: MIT */
#include "survey.h"

#include <errno.h>
#include <sys/utsname.h>

#include "paneld/util/text.h"

int survey_take(const char *root, Survey *ret) {
    const Hardware *h = &ret->hardware;

    *ret = (Survey){.udev = udev_new()};

    int r = ret->udev ? hardware_scan(ret->udev, &ret->hardware) : -ENOMEM;
    CLEANUP_FREE Config *files = xcalloc(h->connector_count + 1, sizeof(Config));
    CLEANUP_FREE const Edid **edids = xcalloc(h->connector_count + 1, sizeof(Edid *));
    ret->pairings = xcalloc(h->connector_count + 1, sizeof(Pairing));
    ret->limits = xcalloc(h->connector_count + 1, sizeof(Limits));

    for (size_t i = 0; i < h->connector_count; i++) {
        if (hardware_why_no_panel(h, h->connectors[i]))
            continue;
        edids[ret->count] = &h->connectors[i]->edid;
        ret->pairings[ret->count] =
            (Pairing){.connector = h->connectors[i], .files = &files[ret->count]};
        ret->count++;
    }
    edids[ret->count] = &(Edid){0};
    hardware_load_config(root, edids, ret->count + 1, files);
    ret->files_alone = files[ret->count];
    pairing_match(h, ret->pairings, ret->count);
    for (size_t i = 0; i < ret->count; i++) {
        config_resolve(&ret->pairings[i].config, &ret->pairings[i].connector->edid,
                       &ret->pairings[i].machine, &ret->limits[i]);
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

char *survey_describe_machine(void) {
    CLEANUP_FREE char *vendor = sysfs_read(DMI_DIRECTORY, "sys_vendor");
    CLEANUP_FREE char *product = sysfs_read(DMI_DIRECTORY, "product_name");
    struct utsname system = {0};

    uname(&system);
    CLEANUP_FREE char *text =
        xasprintf("panelctl " VERSION ", Linux %s, DmiVendor %s, DmiProduct %s", system.release,
                  vendor ? vendor : "?", product ? product : "?");
    return text_escape(text);
}
