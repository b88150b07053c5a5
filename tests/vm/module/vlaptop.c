// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A laptop's display hardware for a virtual machine: one eDP connector, its
 * backlight, a lid, an AC adapter and, on request, an external monitor. The DRM,
 * backlight and power-supply cores are the kernel's own; only the silicon is
 * absent. What the silicon would have been told is logged as
 * "vlaptop: <monotonic ns> <event>".
 */
#include <drm/drm_atomic_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_edid.h>
#include <drm/drm_fb_helper.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_gem_shmem_helper.h>
#include <drm/drm_managed.h>
#include <drm/drm_probe_helper.h>
#include <drm/drm_simple_kms_helper.h>
#include <linux/backlight.h>
#include <linux/input.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/power_supply.h>

#define trace(fmt, ...) pr_info("vlaptop: %llu " fmt "\n", ktime_get_ns(), ##__VA_ARGS__)

static char *edid = "";
module_param(edid, charp, 0444);
MODULE_PARM_DESC(edid, "The panel's EDID, in hex");
static int max_brightness = 19200;
module_param(max_brightness, int, 0444);
static bool fixed_modes = true;
module_param(fixed_modes, bool, 0644);
MODULE_PARM_DESC(fixed_modes, "Refuse rates that the EDID does not list, as i915 does");
static bool fail_writes;
module_param(fail_writes, bool, 0644);
MODULE_PARM_DESC(fail_writes, "Fail backlight writes with EIO");
static bool external;
module_param(external, bool, 0444);
MODULE_PARM_DESC(external, "Add an HDMI monitor");

static bool ac = true;
static struct power_supply *adapter;

static int set_ac(const char *value, const struct kernel_param *kp) {
    int r = param_set_bool(value, kp);

    if (!r && adapter) {
        trace("ac %d", ac);
        power_supply_changed(adapter);
    }
    return r;
}
static const struct kernel_param_ops ac_ops = {.set = set_ac, .get = param_get_bool};
module_param_cb(ac, &ac_ops, &ac, 0644);
MODULE_PARM_DESC(ac, "Whether the adapter is plugged in");

static bool lid_closed;
static struct input_dev *lid;

static int set_lid(const char *value, const struct kernel_param *kp) {
    int r = param_set_bool(value, kp);

    if (!r && lid) {
        input_report_switch(lid, SW_LID, lid_closed);
        input_sync(lid);
    }
    return r;
}
static const struct kernel_param_ops lid_ops = {.set = set_lid, .get = param_get_bool};
module_param_cb(lid_closed, &lid_ops, &lid_closed, 0644);
MODULE_PARM_DESC(lid_closed, "Whether the lid is closed");

struct vlaptop {
    struct drm_device drm;
    struct drm_simple_display_pipe pipe;
    struct drm_connector connector;
    struct drm_simple_display_pipe monitor_pipe;
    struct drm_connector monitor;
};

static u8 edid_bytes[4 * EDID_LENGTH];
static struct platform_device *pdev;
static struct vlaptop *laptop;
static struct backlight_device *backlight;

static int read_edid_block(void *context, u8 *buf, unsigned int block, size_t len) {
    size_t start = (size_t)block * EDID_LENGTH;

    if (start + len > strlen(edid) / 2)
        return -EIO;
    memcpy(buf, edid_bytes + start, len);
    return 0;
}

/* drm_do_get_edid() honours drm.edid_firmware and debugfs' edid_override. */
static int get_modes(struct drm_connector *connector) {
    struct edid *e = drm_do_get_edid(connector, read_edid_block, NULL);
    int count;

    drm_connector_update_edid_property(connector, e);
    count = drm_add_edid_modes(connector, e);
    kfree(e);
    return count;
}

static int pipe_check(struct drm_simple_display_pipe *pipe, struct drm_plane_state *plane,
                      struct drm_crtc_state *crtc) {
    struct drm_display_mode *mode;

    if (!fixed_modes)
        return 0;
    list_for_each_entry(mode, &laptop->connector.modes, head)
        if (abs(drm_mode_vrefresh(mode) - drm_mode_vrefresh(&crtc->mode)) <= 1)
            return 0;
    return -EINVAL;
}

static void pipe_enable(struct drm_simple_display_pipe *pipe, struct drm_crtc_state *crtc,
                        struct drm_plane_state *plane) {
    trace("mode %d Hz %d kHz %dx%d", drm_mode_vrefresh(&crtc->mode), crtc->mode.clock,
          crtc->mode.htotal, crtc->mode.vtotal);
}

static void pipe_disable(struct drm_simple_display_pipe *pipe) {
    trace("off");
}

static const struct drm_simple_display_pipe_funcs pipe_funcs = {
    .check = pipe_check,
    .enable = pipe_enable,
    .disable = pipe_disable,
};
static const struct drm_connector_helper_funcs connector_helpers = {.get_modes = get_modes};

static int monitor_get_modes(struct drm_connector *connector) {
    int count = drm_add_modes_noedid(connector, 1024, 768);

    drm_set_preferred_mode(connector, 1024, 768);
    return count;
}

static void monitor_enable(struct drm_simple_display_pipe *pipe, struct drm_crtc_state *crtc,
                           struct drm_plane_state *plane) {
    trace("monitor on %dx%d", crtc->mode.hdisplay, crtc->mode.vdisplay);
}

static void monitor_disable(struct drm_simple_display_pipe *pipe) {
    trace("monitor off");
}

static const struct drm_simple_display_pipe_funcs monitor_pipe_funcs = {
    .enable = monitor_enable,
    .disable = monitor_disable,
};
static const struct drm_connector_helper_funcs monitor_helpers = {.get_modes = monitor_get_modes};

static const struct drm_connector_funcs connector_funcs = {
    .fill_modes = drm_helper_probe_single_connector_modes,
    .destroy = drm_connector_cleanup,
    .reset = drm_atomic_helper_connector_reset,
    .atomic_duplicate_state = drm_atomic_helper_connector_duplicate_state,
    .atomic_destroy_state = drm_atomic_helper_connector_destroy_state,
};
static const struct drm_mode_config_funcs mode_config_funcs = {
    .fb_create = drm_gem_fb_create,
    .atomic_check = drm_atomic_helper_check,
    .atomic_commit = drm_atomic_helper_commit,
};
DEFINE_DRM_GEM_FOPS(fops);
static const struct drm_driver driver = {
    .driver_features = DRIVER_MODESET | DRIVER_GEM | DRIVER_ATOMIC,
    .name = "vlaptop",
    .desc = "Virtual laptop panel",
    .date = "0",
    .fops = &fops,
    DRM_GEM_SHMEM_DRIVER_OPS,
};

static int update_backlight(struct backlight_device *bd) {
    if (fail_writes)
        return -EIO;
    trace("duty %d", backlight_get_brightness(bd));
    return 0;
}
static const struct backlight_ops backlight_ops = {.update_status = update_backlight};

static int adapter_property(struct power_supply *psy, enum power_supply_property property,
                            union power_supply_propval *value) {
    value->intval = ac;
    return 0;
}
static const enum power_supply_property adapter_properties[] = {POWER_SUPPLY_PROP_ONLINE};
static const struct power_supply_desc adapter_desc = {
    .name = "AC",
    .type = POWER_SUPPLY_TYPE_MAINS,
    .properties = adapter_properties,
    .num_properties = 1,
    .get_property = adapter_property,
};

static int battery_property(struct power_supply *psy, enum power_supply_property property,
                            union power_supply_propval *value) {
    if (property == POWER_SUPPLY_PROP_STATUS)
        value->intval = ac ? POWER_SUPPLY_STATUS_CHARGING : POWER_SUPPLY_STATUS_DISCHARGING;
    else
        value->intval = property == POWER_SUPPLY_PROP_CAPACITY ? 80 : 1;
    return 0;
}
static const enum power_supply_property battery_properties[] = {
    POWER_SUPPLY_PROP_STATUS, POWER_SUPPLY_PROP_PRESENT, POWER_SUPPLY_PROP_CAPACITY};
static const struct power_supply_desc battery_desc = {
    .name = "BAT0",
    .type = POWER_SUPPLY_TYPE_BATTERY,
    .properties = battery_properties,
    .num_properties = ARRAY_SIZE(battery_properties),
    .get_property = battery_property,
};

static int add_output(struct drm_connector *connector, int type,
                      const struct drm_connector_helper_funcs *helpers,
                      struct drm_simple_display_pipe *pipe,
                      const struct drm_simple_display_pipe_funcs *funcs) {
    static const u32 formats[] = {DRM_FORMAT_XRGB8888};

    drm_connector_helper_add(connector, helpers);
    return drm_connector_init(&laptop->drm, connector, &connector_funcs, type)
               ?: drm_simple_display_pipe_init(&laptop->drm, pipe, funcs, formats, 1, NULL,
                                               connector);
}

static int add_lid(struct device *dev) {
    struct input_dev *input = devm_input_allocate_device(dev);
    int r;

    if (!input)
        return -ENOMEM;
    input->name = "Lid Switch";
    input_set_capability(input, EV_SW, SW_LID);
    r = input_register_device(input);
    if (!r)
        lid = input;
    return r;
}

static int add_display(struct drm_device *drm) {
    int r = drmm_mode_config_init(drm);

    if (r)
        return r;
    drm->mode_config.max_width = drm->mode_config.max_height = 8192;
    drm->mode_config.preferred_depth = 24;
    drm->mode_config.funcs = &mode_config_funcs;
    r = add_output(&laptop->connector, DRM_MODE_CONNECTOR_eDP, &connector_helpers, &laptop->pipe,
                   &pipe_funcs);
    if (!r && external)
        r = add_output(&laptop->monitor, DRM_MODE_CONNECTOR_HDMIA, &monitor_helpers,
                       &laptop->monitor_pipe, &monitor_pipe_funcs);
    if (r)
        return r;
    drm_mode_config_reset(drm);
    r = drm_dev_register(drm, 0);
    if (!r)
        drm_fbdev_generic_setup(drm, 32);
    return r;
}

static int probe(struct platform_device *device) {
    struct backlight_properties props = {
        .type = BACKLIGHT_RAW,
        .max_brightness = max_brightness,
        .brightness = max_brightness,
    };
    struct device *dev = &device->dev;
    struct power_supply *supply;
    int r;

    laptop = devm_drm_dev_alloc(dev, &driver, struct vlaptop, drm);
    if (IS_ERR(laptop))
        return PTR_ERR(laptop);
    supply = devm_power_supply_register(dev, &battery_desc, NULL);
    if (!IS_ERR(supply))
        supply = devm_power_supply_register(dev, &adapter_desc, NULL);
    if (IS_ERR(supply))
        return PTR_ERR(supply);
    r = add_lid(dev) ?: add_display(&laptop->drm);
    if (r)
        return r;
    adapter = supply;
    backlight = backlight_device_register("intel_backlight", laptop->connector.kdev, NULL,
                                          &backlight_ops, &props);
    return 0;
}

static int remove(struct platform_device *device) {
    adapter = NULL;
    lid = NULL;
    if (!IS_ERR(backlight))
        backlight_device_unregister(backlight);
    drm_dev_unplug(&laptop->drm);
    drm_atomic_helper_shutdown(&laptop->drm);
    return 0;
}

static struct platform_driver platform_driver = {
    .driver.name = "vlaptop",
    .probe = probe,
    .remove = remove,
};

static int __init vlaptop_init(void) {
    size_t size = strlen(edid) / 2;

    if (size > sizeof(edid_bytes) || hex2bin(edid_bytes, edid, size))
        return -EINVAL;
    pdev = platform_create_bundle(&platform_driver, probe, NULL, 0, NULL, 0);
    return PTR_ERR_OR_ZERO(pdev);
}

static void __exit vlaptop_exit(void) {
    platform_device_unregister(pdev);
    platform_driver_unregister(&platform_driver);
}

module_init(vlaptop_init);
module_exit(vlaptop_exit);
MODULE_DESCRIPTION("Virtual laptop panel, backlight and AC adapter");
MODULE_LICENSE("Dual MIT/GPL");
