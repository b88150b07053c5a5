/* SPDX-License-Identifier: MIT */
#include "paneld/linux/sensor.h"

#include <math.h>

#include "paneld/linux/bus-dict.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/log.h"
#include "paneld/policy/timeouts.h"

#define PROXY "net.hadess.SensorProxy"
#define PROXY_PATH "/net/hadess/SensorProxy"
#define VENDOR_TOP_LUX 3000

/* The pauses between claims double from a second. */
#define CLAIMS_AFTER_ERROR 10
#define CLAIMS_AFTER_UEVENT 3

/* udev starts the proxy, and the bus must not. */
static void call(Sensor *s, sd_bus_slot **slot, const char *method,
                 sd_bus_message_handler_t handler) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *m = NULL;
    bool is_get = streq(method, "GetAll");
    int r =
        bus_new_call(s->bus, &m, PROXY, PROXY_PATH, is_get ? PROPERTIES_INTERFACE : PROXY, method);

    if (slot)
        *slot = sd_bus_slot_unref(*slot);
    if (r >= 0 && is_get)
        r = sd_bus_message_append(m, "s", PROXY);
    /* From version 3.6 a claim is answered only after the first reading, however late. */
    if (r >= 0)
        r = sd_bus_call_async(s->bus, slot, m, handler, s, is_get ? 0 : USEC_NEVER);
    if (r < 0)
        log_warning_errno(r, "Cannot call iio-sensor-proxy's %s", method);
}

static void drop_claim(Sensor *s) {
    s->claim = sd_bus_slot_unref(s->claim);
    s->claim_sent = s->claimed = false;
    s->level = -1;
    s->claims_repeated = s->claims_to_repeat = 0;
    timer_set(&s->repeat, USEC_NEVER);
    string_replace(&s->refusal, NULL);
}

static void plan_repeat(Sensor *s) {
    unsigned limit = s->refusal ? CLAIMS_AFTER_ERROR : s->claims_to_repeat;

    timer_set(&s->repeat, s->claims_repeated < limit
                              ? now_us() + (TIME_TO_CLAIM_AGAIN << s->claims_repeated)
                              : USEC_NEVER);
}

static char *describe_refusal(const sd_bus_error *error) {
    CLEANUP_FREE char *message = bus_error_text(error);

    if (!sd_bus_error_has_name(error, SD_BUS_ERROR_ACCESS_DENIED))
        return xasprintf("iio-sensor-proxy cannot start the sensor: %s", message);
    return xasprintf(
        "iio-sensor-proxy refuses the sensor, for which paneld needs the polkit action " PROXY
        ".claim-sensor: %s",
        message);
}

static int on_properties(sd_bus_message *reply, void *userdata, sd_bus_error *error);

static int on_claimed(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *ret_error) {
    const sd_bus_error *error = sd_bus_message_get_error(reply);
    Sensor *s = userdata;

    s->claim = sd_bus_slot_unref(s->claim);
    s->claimed = !error;
    string_replace(&s->refusal, error ? describe_refusal(error) : NULL);
    if (!error)
        call(s, &s->question, "GetAll", on_properties);
    plan_repeat(s);
    hook_call(s->changed);
    return 0;
}

/* A second claim does no harm, unless the first still waits for its reading. */
static void on_repeat(void *userdata) {
    Sensor *s = userdata;

    s->claims_repeated++;
    if (!s->claim)
        call(s, &s->claim, "ClaimLight", on_claimed);
}

void sensor_devices_changed(Sensor *s) {
    if (!s->claim_sent)
        return;
    s->claims_repeated = 0;
    s->claims_to_repeat = CLAIMS_AFTER_UEVENT;
    plan_repeat(s);
}

/* A claim needs no sensor, and only a claimant is told when one appears. */
static void claim_or_release(Sensor *s) {
    bool wanted = s->need == SENSOR_CLAIMED && s->owner;

    if (wanted && !s->claim_sent) {
        call(s, &s->claim, "ClaimLight", on_claimed);
        s->claim_sent = true;
    } else if (!wanted && s->claim_sent) {
        /* At the daemon's end, the claim has gone with the connection. */
        if (sd_bus_is_open(s->bus) > 0)
            call(s, NULL, "ReleaseLight", NULL);
        drop_claim(s);
    }
}

static void take_properties(Sensor *s, sd_bus_message *message) {
    const char *unit = NULL;
    int has_light = s->has_light;
    double level = 0;
    BusEntry entries[] = {{"LightLevel", "d", &level, false},
                          {"HasAmbientLight", "b", &has_light, false},
                          {"LightLevelUnit", "s", &unit, false}};

    if (bus_read_dict(message, entries, ARRAY_SIZE(entries)) < 0)
        return;
    s->has_light = has_light;
    if (unit)
        s->is_vendor_unit = streq(unit, "vendor");
    if (!has_light)
        s->level = -1;
    else if (entries[0].found && s->claimed)
        s->level = level;
    claim_or_release(s);
}

static int on_properties(sd_bus_message *reply, void *userdata, UNUSED sd_bus_error *error) {
    Sensor *s = userdata;

    s->question = sd_bus_slot_unref(s->question);
    if (!sd_bus_message_is_method_error(reply, NULL)) {
        string_replace(&s->owner, xstrdup(sd_bus_message_get_sender(reply)));
        take_properties(s, reply);
    }
    hook_call(s->changed);
    return 0;
}

/* A filter, since newer proxies send this straight to each claimant. */
static int on_message(sd_bus_message *message, void *userdata, UNUSED sd_bus_error *error) {
    Sensor *s = userdata;

    if (sd_bus_message_is_signal(message, PROPERTIES_INTERFACE, "PropertiesChanged") > 0 &&
        streq(sd_bus_message_get_sender(message), s->owner) &&
        streq(sd_bus_message_get_path(message), PROXY_PATH) &&
        sd_bus_message_skip(message, "s") >= 0) {
        take_properties(s, message);
        hook_call(s->changed);
    }
    return 0;
}

static void start_over(Sensor *s) {
    drop_claim(s);
    string_replace(&s->owner, NULL);
    s->has_light = false;
    s->question = sd_bus_slot_unref(s->question);
    if (s->need != SENSOR_UNUSED)
        call(s, &s->question, "GetAll", on_properties);
}

/* A claim dies with the proxy. */
static int on_owner(UNUSED sd_bus_message *signal, void *userdata, UNUSED sd_bus_error *error) {
    Sensor *s = userdata;

    start_over(s);
    hook_call(s->changed);
    return 0;
}

void sensor_set_need(Sensor *s, SensorNeed need) {
    bool was_used = s->need != SENSOR_UNUSED;

    s->need = need;
    claim_or_release(s);
    if (was_used == (need != SENSOR_UNUSED))
        return;

    s->owner_match = sd_bus_slot_unref(s->owner_match);
    s->changes_match = sd_bus_slot_unref(s->changes_match);
    s->filter = sd_bus_slot_unref(s->filter);
    if (!was_used) {
        sd_bus_add_match_async(s->bus, &s->owner_match, BUS_MATCH_OWNER(PROXY), on_owner, NULL, s);
        sd_bus_match_signal_async(s->bus, &s->changes_match, PROXY, PROXY_PATH,
                                  PROPERTIES_INTERFACE, "PropertiesChanged", NULL, NULL, NULL);
        sd_bus_add_filter(s->bus, &s->filter, on_message, s);
    }
    start_over(s);
}

SensorFacts sensor_facts(const Sensor *s) {
    if (!s->has_light || s->refusal)
        return (SensorFacts){.state = s->refusal ? SENSOR_REFUSED : SENSOR_MISSING};
    if (!s->claimed || !isfinite(s->level) || s->level < 0)
        return (SensorFacts){.state = SENSOR_PRESENT};
    return (SensorFacts){SENSOR_READING, s->is_vendor_unit
                                             ? VENDOR_TOP_LUX * fmin(s->level, 100) / 100
                                             : fmin(s->level, LUX_MAX)};
}

bool sensor_is_asking(const Sensor *s) {
    return s->question || s->claim;
}

const char *sensor_obstacle_code(const Sensor *s) {
    return !s->owner && !s->question   ? "no-proxy"
           : s->owner && !s->has_light ? "no-sensor"
           : s->refusal                ? "refused"
                                       : NULL;
}

char *sensor_obstacle(const Sensor *s) {
    if (streq(sensor_obstacle_code(s), "no-proxy"))
        return xstrdup("iio-sensor-proxy is not running, so it is missing or has found no sensor");
    if (streq(sensor_obstacle_code(s), "no-sensor"))
        return xstrdup("iio-sensor-proxy finds no light sensor");
    return s->refusal ? xstrdup(s->refusal) : NULL;
}

void sensor_init(Sensor *s, sd_event *event, sd_bus *bus, Hook changed) {
    *s = (Sensor){.bus = bus, .changed = changed};
    timer_init(&s->repeat, event, on_repeat, s);
}

void sensor_finish(Sensor *s) {
    timer_finish(&s->repeat);
}
