// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A laptop's display hardware for a virtual machine: one eDP connector, its
 * backlight, a lid, a keyboard, an AC adapter and, on request, an external
 * monitor, a pointer, a light sensor, an accelerometer and a VBT. The DRM, backlight,
 * power-supply and IIO cores are the kernel's own; only the silicon is absent. What the silicon
 * would have been told is logged as "vlaptop: <monotonic ns> <event>". Builds on the kernels
 * of Debian 12, 13 and sid.
 */
#include <linux/version.h>
#define OLD_KERNEL (LINUX_VERSION_CODE < KERNEL_VERSION(6, 2, 0))
#define NEW_KERNEL (LINUX_VERSION_CODE >= KERNEL_VERSION(6, 13, 0))

#if OLD_KERNEL
#include <drm/drm_fb_helper.h>
#else
#include <drm/drm_fbdev_shmem.h>
#include <linux/hex.h>
#endif
#if NEW_KERNEL
#include <drm/clients/drm_client_setup.h>
#endif
#include <drm/drm_atomic_helper.h>
#include <drm/drm_color_mgmt.h>
#include <drm/drm_drv.h>
#include <drm/drm_edid.h>
#include <drm/drm_file.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_gem_shmem_helper.h>
#include <drm/drm_managed.h>
#include <drm/drm_probe_helper.h>
#include <drm/drm_simple_kms_helper.h>
#include <drm/drm_vblank.h>
#include <linux/backlight.h>
#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/firmware.h>
#include <linux/hrtimer.h>
#include <linux/iio/iio.h>
#include <linux/input.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/power_supply.h>
#include <linux/random.h>

#define GAMMA_SIZE 256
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

static bool forgets;
module_param(forgets, bool, 0644);
MODULE_PARM_DESC(forgets, "Light the panel fully, behind sysfs, whenever it is turned on");
static uint write_ms;
module_param(write_ms, uint, 0644);
MODULE_PARM_DESC(write_ms, "How long a backlight write takes");
static uint adapter_ms;
module_param(adapter_ms, uint, 0644);
MODULE_PARM_DESC(adapter_ms, "How long a read of the adapter takes");
static int lux = -1;
module_param(lux, int, 0644);
MODULE_PARM_DESC(lux, "The light sensor's reading. There is a sensor only if this is set at load");
static bool accelerometer;
module_param(accelerometer, bool, 0444);
MODULE_PARM_DESC(accelerometer, "Add an accelerometer, for which iio-sensor-proxy stays running");
static char *vbt = "";
module_param(vbt, charp, 0444);
MODULE_PARM_DESC(vbt, "A file under /lib/firmware, to serve as i915_vbt in debugfs");
static char *psr = "";
module_param(psr, charp, 0444);
MODULE_PARM_DESC(psr, "The mode of self refresh, to serve in i915_edp_psr_status in debugfs");
static bool coarse;
module_param(coarse, bool, 0444);
MODULE_PARM_DESC(coarse, "Give only whole percents of duty, from 6 up, and read those back");

static bool vblank;
module_param(vblank, bool, 0444);
MODULE_PARM_DESC(vblank, "Signal the panel's vertical blanks. It rules out the external monitor");
static uint stuck_hz;
module_param(stuck_hz, uint, 0644);
MODULE_PARM_DESC(stuck_hz, "The rate that the panel really runs at, if it ignores its mode");
static int wraps_above;
module_param(wraps_above, int, 0644);
MODULE_PARM_DESC(wraps_above, "The highest level that is lit, if the driver overflows");
static uint mw_per_hz;
module_param(mw_per_hz, uint, 0644);
MODULE_PARM_DESC(mw_per_hz, "The battery's load for each hertz");
static uint noise_mw;
module_param(noise_mw, uint, 0644);
MODULE_PARM_DESC(noise_mw, "The most by which a reading of that load is too high");
static uint drift_mw;
module_param(drift_mw, uint, 0644);
MODULE_PARM_DESC(drift_mw, "How much the load rises in a minute");

static uint capacity = 80;
module_param(capacity, uint, 0644);
MODULE_PARM_DESC(capacity,
                 "The battery's charge in percent. As with many, a change sends no event");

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

static struct input_dev *keyboard;

static int press_key(const char *value, const struct kernel_param *kp) {
    unsigned int code = 0;

    if (kstrtouint(value, 0, &code) || !keyboard)
        return -EINVAL;
    trace("key %u", code);
    for (int down = 1; down >= 0; down--) {
        input_report_key(keyboard, code, down);
        input_sync(keyboard);
    }
    return 0;
}
static const struct kernel_param_ops press_ops = {.set = press_key};
module_param_cb(press, &press_ops, NULL, 0200);
MODULE_PARM_DESC(press, "Press and release the key with this code");

static bool has_pointer;
module_param_named(pointer, has_pointer, bool, 0444);
MODULE_PARM_DESC(pointer, "Add a pointer");
static struct input_dev *pointer;

/* The input core drops a position that it has already, so the pointer comes from the side. */
static int click_at(const char *value, const struct kernel_param *kp) {
    unsigned int percent = 0;

    if (kstrtouint(value, 0, &percent) || !pointer)
        return -EINVAL;
    for (int step = 0; step < 4; step++) {
        input_report_abs(pointer, ABS_X, percent + (step == 0));
        input_report_abs(pointer, ABS_Y, percent);
        input_report_key(pointer, BTN_LEFT, step == 2);
        input_sync(pointer);
        msleep(100);
    }
    return 0;
}
static const struct kernel_param_ops click_ops = {.set = click_at};
module_param_cb(click, &click_ops, NULL, 0200);
MODULE_PARM_DESC(click, "Click this many percent from the left and from the top");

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

static int duty;
static u64 mode_frame_ns = NSEC_PER_SEC / 60;
static struct hrtimer blank_timer;
static ktime_t last_blank;

static u64 frame_ns(void) {
    return stuck_hz ? NSEC_PER_SEC / stuck_hz : mode_frame_ns;
}

/* A panel does not stall with the host, so no blank is dropped, and each bears its due time. */
static enum hrtimer_restart signal_blank(struct hrtimer *timer) {
    last_blank = hrtimer_get_expires(timer);
    hrtimer_add_expires_ns(timer, frame_ns());
    drm_crtc_handle_vblank(&laptop->pipe.crtc);
    return HRTIMER_RESTART;
}

static bool stamp_blank(struct drm_crtc *crtc, int *max_error, ktime_t *vblank_time,
                        bool in_vblank_irq) {
    *vblank_time = last_blank;
    return true;
}

static int add_blanks(struct drm_device *drm) {
    static struct drm_crtc_funcs crtc_funcs;

    crtc_funcs = *laptop->pipe.crtc.funcs;
    crtc_funcs.get_vblank_timestamp = stamp_blank;
    laptop->pipe.crtc.funcs = &crtc_funcs;
#if NEW_KERNEL
    hrtimer_setup(&blank_timer, signal_blank, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
#else
    hrtimer_init(&blank_timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
    blank_timer.function = signal_blank;
#endif
    return external ? -EINVAL : drm_vblank_init(drm, 1);
}

/* They come whether or not anybody listens. */
static int pipe_enable_vblank(struct drm_simple_display_pipe *pipe) {
    return 0;
}

/* Logs what a gamma ramp makes of white, of 65535, whenever that changes. */
static void gamma_update(struct drm_simple_display_pipe *pipe, struct drm_plane_state *before) {
    static const struct drm_color_lut full = {0xffff, 0xffff, 0xffff};
    static struct drm_color_lut logged[2] = {{0xffff, 0xffff, 0xffff}, {0xffff, 0xffff, 0xffff}};
    const struct drm_property_blob *blob = pipe->crtc.state->gamma_lut;
    const struct drm_color_lut *ramp = blob ? blob->data : &full;
    struct drm_color_lut white = ramp[blob ? drm_color_lut_size(blob) - 1 : 0];
    unsigned int index = pipe->crtc.index;

    if (memcmp(&white, &logged[index], sizeof(white)) != 0)
        trace("gamma %u %u %u %u", index, white.red, white.green, white.blue);
    logged[index] = white;
}

/* The DRM core ends a commit by itself only for a driver that has no vertical blanks. */
static void pipe_update(struct drm_simple_display_pipe *pipe, struct drm_plane_state *before) {
    struct drm_pending_vblank_event *event = vblank ? xchg(&pipe->crtc.state->event, NULL) : NULL;

    gamma_update(pipe, before);
    spin_lock_irq(&laptop->drm.event_lock);
    if (event)
        drm_crtc_send_vblank_event(&pipe->crtc, event);
    spin_unlock_irq(&laptop->drm.event_lock);
}

static int read_edid_block(void *context, u8 *buf, unsigned int block, size_t len) {
    size_t start = (size_t)block * EDID_LENGTH;

    if (start + len > strlen(edid) / 2)
        return -EIO;
    memcpy(buf, edid_bytes + start, len);
    return 0;
}

/* Both honour drm.edid_firmware and debugfs' edid_override. */
static int get_modes(struct drm_connector *connector) {
#if OLD_KERNEL
    struct edid *e = drm_do_get_edid(connector, read_edid_block, NULL);
    int count;

    drm_connector_update_edid_property(connector, e);
    count = drm_add_edid_modes(connector, e);
    kfree(e);
    return count;
#else
    const struct drm_edid *e = drm_edid_read_custom(connector, read_edid_block, NULL);

    drm_edid_connector_update(connector, e);
    drm_edid_free(e);
    return drm_edid_connector_add_modes(connector);
#endif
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
    if (forgets)
        trace("duty %d", duty = max_brightness);
    mode_frame_ns = (u64)NSEC_PER_MSEC * crtc->mode.htotal * crtc->mode.vtotal / crtc->mode.clock;
    if (vblank) {
        last_blank = ktime_get();
        drm_crtc_vblank_on(&pipe->crtc);
        hrtimer_start(&blank_timer, frame_ns(), HRTIMER_MODE_REL);
    }
}

static void pipe_disable(struct drm_simple_display_pipe *pipe) {
    trace("off");
    if (vblank) {
        hrtimer_cancel(&blank_timer);
        drm_crtc_vblank_off(&pipe->crtc);
    }
    pipe_update(pipe, NULL);
}

static const struct drm_simple_display_pipe_funcs pipe_funcs = {
    .check = pipe_check,
    .enable = pipe_enable,
    .disable = pipe_disable,
    .update = pipe_update,
    .enable_vblank = pipe_enable_vblank,
};
static const struct drm_connector_helper_funcs connector_helpers = {.get_modes = get_modes};

/* GNOME mirrors only monitors that share a size. A small mode is quicker to emulate. */
static int monitor_get_modes(struct drm_connector *connector) {
    int count = drm_add_modes_noedid(connector, 1920, 1080);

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
    .update = gamma_update,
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
#if NEW_KERNEL
    DRM_FBDEV_SHMEM_DRIVER_OPS,
#else
    .date = "0",
#endif
    .fops = &fops,
    DRM_GEM_SHMEM_DRIVER_OPS,
};

/* msleep() counts ticks, which lag while the host stalls a CPU, and so it can end early. */
static void block_for(unsigned long ms) {
    if (ms)
        usleep_range(ms * USEC_PER_MSEC, (ms + 1) * USEC_PER_MSEC);
}

static int update_backlight(struct backlight_device *bd) {
    if (fail_writes)
        return -EIO;
    block_for(write_ms);
    duty = wraps_above && bd->props.brightness > wraps_above ? 0 : backlight_get_brightness(bd);
    if (coarse)
        duty = max(DIV_ROUND_CLOSEST(100 * duty, max_brightness), 6) * max_brightness / 100;
    trace("duty %d", duty);
    trace("by %s", current->comm);
    return 0;
}

static int read_backlight(struct backlight_device *bd) {
    return coarse ? duty : bd->props.brightness;
}
static const struct backlight_ops backlight_ops = {.update_status = update_backlight,
                                                   .get_brightness = read_backlight};

static int adapter_property(struct power_supply *psy, enum power_supply_property property,
                            union power_supply_propval *value) {
    block_for(adapter_ms);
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

/* The backlight draws 3.4 W at full duty, and all else 5 W. */
static int load_mw(void) {
    u64 refresh = mw_per_hz * NSEC_PER_SEC / frame_ns();
    u64 drift = drift_mw * ktime_get_seconds() / 60;

    return 5000 + 3400LL * duty / max_brightness + refresh + drift +
           get_random_u32() % (noise_mw + 1);
}

static int battery_property(struct power_supply *psy, enum power_supply_property property,
                            union power_supply_propval *value) {
    if (property == POWER_SUPPLY_PROP_STATUS)
        value->intval = ac ? POWER_SUPPLY_STATUS_CHARGING : POWER_SUPPLY_STATUS_DISCHARGING;
    else if (property == POWER_SUPPLY_PROP_POWER_NOW)
        value->intval = ac ? 0 : 1000 * load_mw();
    else if (property == POWER_SUPPLY_PROP_ENERGY_FULL)
        value->intval = 50000000;
    else
        value->intval = property == POWER_SUPPLY_PROP_CAPACITY ? capacity : 1;
    return 0;
}
static const enum power_supply_property battery_properties[] = {
    POWER_SUPPLY_PROP_STATUS, POWER_SUPPLY_PROP_PRESENT, POWER_SUPPLY_PROP_CAPACITY,
    POWER_SUPPLY_PROP_POWER_NOW, POWER_SUPPLY_PROP_ENERGY_FULL};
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
    int r;

    drm_connector_helper_add(connector, helpers);
    r = drm_connector_init(&laptop->drm, connector, &connector_funcs, type)
            ?: drm_simple_display_pipe_init(&laptop->drm, pipe, funcs, formats, 1, NULL, connector);
    if (r)
        return r;
    /* Every GPU has one, and sway 1.12 fails to turn an output on again without it. */
    drm_crtc_enable_color_mgmt(&pipe->crtc, 0, false, GAMMA_SIZE);
    return drm_mode_crtc_set_gamma_size(&pipe->crtc, GAMMA_SIZE);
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

static int add_keyboard(struct device *dev) {
    struct input_dev *input = devm_input_allocate_device(dev);
    int r;

    if (!input)
        return -ENOMEM;
    input->name = "Keyboard";
    for (unsigned int code = KEY_ESC; code <= KEY_MICMUTE; code++)
        input_set_capability(input, EV_KEY, code);
    r = input_register_device(input);
    if (!r)
        keyboard = input;
    return r;
}

static int add_pointer(struct device *dev) {
    struct input_dev *input = has_pointer ? devm_input_allocate_device(dev) : NULL;
    int r;

    if (!input)
        return has_pointer ? -ENOMEM : 0;
    input->name = "Pointer";
    input_set_capability(input, EV_KEY, BTN_LEFT);
    input_set_abs_params(input, ABS_X, 0, 100, 0, 0);
    input_set_abs_params(input, ABS_Y, 0, 100, 0, 0);
    r = input_register_device(input);
    if (!r)
        pointer = input;
    return r;
}

static int read_sensor(struct iio_dev *sensor, const struct iio_chan_spec *channel, int *whole,
                       int *fraction, long mask) {
    *whole = lux;
    return IIO_VAL_INT;
}

static struct iio_dev *new_sensor(struct device *dev, const char *name,
                                  const struct iio_chan_spec *channels, int count) {
    static const struct iio_info info = {.read_raw = read_sensor};
    struct iio_dev *sensor = iio_device_alloc(dev, 0);

    if (!sensor)
        return NULL;
    sensor->name = name;
    sensor->modes = INDIO_DIRECT_MODE;
    sensor->info = &info;
    sensor->channels = channels;
    sensor->num_channels = count;
    if (!iio_device_register(sensor))
        return sensor;
    iio_device_free(sensor);
    return NULL;
}

static void remove_sensor(struct iio_dev **sensor) {
    if (*sensor) {
        iio_device_unregister(*sensor);
        iio_device_free(*sensor);
    }
    *sensor = NULL;
}

static struct device *sensor_parent;
static struct iio_dev *light_sensor, *motion_sensor;
static bool light_bound = true;

static void bind_light_sensor(void) {
    static const struct iio_chan_spec channel = {
        .type = IIO_LIGHT, .info_mask_separate = BIT(IIO_CHAN_INFO_PROCESSED)};

    remove_sensor(&light_sensor);
    if (sensor_parent && light_bound && lux >= 0)
        light_sensor = new_sensor(sensor_parent, "als", &channel, 1);
}

static int set_light_bound(const char *value, const struct kernel_param *kp) {
    int r = param_set_bool(value, kp);

    if (!r)
        bind_light_sensor();
    return r;
}
static const struct kernel_param_ops light_ops = {.set = set_light_bound, .get = param_get_bool};
module_param_cb(light_bound, &light_ops, &light_bound, 0644);
MODULE_PARM_DESC(light_bound, "Whether the light sensor has its driver");

#define AXIS(axis) \
    { \
        .type = IIO_ACCEL, .modified = 1, .channel2 = (axis), \
        .info_mask_separate = BIT(IIO_CHAN_INFO_RAW) \
    }

static void add_sensors(struct device *dev) {
    static const struct iio_chan_spec axes[] = {AXIS(IIO_MOD_X), AXIS(IIO_MOD_Y), AXIS(IIO_MOD_Z)};

    sensor_parent = dev;
    bind_light_sensor();
    if (accelerometer)
        motion_sensor = new_sensor(dev, "accel", axes, ARRAY_SIZE(axes));
}

/* As in i915, the file appears only after the connectors have. */
static int add_vbt(struct drm_device *drm) {
    static struct debugfs_blob_wrapper blob;
    const struct firmware *file;
    int r;

    if (!*vbt)
        return 0;
    r = request_firmware_direct(&file, vbt, drm->dev);
    if (r)
        return r;
    blob.data = devm_kmemdup(drm->dev, file->data, file->size, GFP_KERNEL);
    blob.size = blob.data ? file->size : 0;
    release_firmware(file);
    debugfs_create_blob("i915_vbt", 0444, drm->primary->debugfs_root, &blob);
    return 0;
}

static void add_psr(struct drm_device *drm) {
    static struct debugfs_blob_wrapper blob;

    blob.data = *psr ? devm_kasprintf(drm->dev, GFP_KERNEL, "PSR mode: %s enabled\n", psr) : NULL;
    if (!blob.data)
        return;
    blob.size = strlen(blob.data);
    debugfs_create_blob("i915_edp_psr_status", 0444, drm->primary->debugfs_root, &blob);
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
    if (!r && vblank)
        r = add_blanks(drm);
    if (r)
        return r;
    drm_mode_config_reset(drm);
    r = drm_dev_register(drm, 0);
    if (r)
        return r;
#if OLD_KERNEL
    drm_fbdev_generic_setup(drm, 32);
#elif NEW_KERNEL
    drm_client_setup(drm, NULL);
#else
    drm_fbdev_shmem_setup(drm, 32);
#endif
    add_psr(drm);
    if (add_vbt(drm))
        pr_warn("vlaptop: cannot load %s\n", vbt);
    return 0;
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
    r = add_lid(dev) ?: add_keyboard(dev) ?: add_pointer(dev) ?: add_display(&laptop->drm);
    if (r)
        return r;
    add_sensors(dev);
    adapter = supply;
    backlight = backlight_device_register("intel_backlight", laptop->connector.kdev, NULL,
                                          &backlight_ops, &props);
    return 0;
}

static void remove(struct platform_device *device) {
    adapter = NULL;
    lid = keyboard = pointer = NULL;
    sensor_parent = NULL;
    remove_sensor(&light_sensor);
    remove_sensor(&motion_sensor);
    if (!IS_ERR(backlight))
        backlight_device_unregister(backlight);
    drm_dev_unplug(&laptop->drm);
    drm_atomic_helper_shutdown(&laptop->drm);
}

#if OLD_KERNEL
static int remove_and_succeed(struct platform_device *device) {
    remove(device);
    return 0;
}
#endif

static struct platform_driver platform_driver = {
    .driver.name = "vlaptop",
    .probe = probe,
#if OLD_KERNEL
    .remove = remove_and_succeed,
#else
    .remove = remove,
#endif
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
MODULE_DESCRIPTION("Virtual laptop panel, backlight, AC adapter and light sensor");
MODULE_LICENSE("Dual MIT/GPL");
