/* SPDX-License-Identifier: MIT */
#include "agents.h"

#include <stdio.h>
#include <unistd.h>

#include "paneld/firmware/timing.h"
#include "paneld/linux/bus-dict.h"
#include "paneld/util/text.h"

#define AGENTS_PER_USER_MAX 8
#define DESKTOP_NAME_MAX 16
#define SESSION_NAME_MAX 64
#define FACT_LENGTH_MAX 200
#define BOOST_MAX 100

static void agent_free(Agent *agent) {
    LIST_REMOVE(agent, link);
    caller_unref(agent->caller);
    free(agent->desktop);
    free(agent->session);
    free(agent->other_adjuster);
    free(agent->hold);
    free(agent->fault);
    free(agent->idle_status);
    free(agent->extension);
    free(agent->picture);
    free(agent);
}

void agents_drop_departed(Agents *agents) {
    for (Agent *agent = LIST_FIRST(&agents->list), *next = NULL; agent; agent = next) {
        next = LIST_NEXT(agent, link);
        if (!agent->caller->has_left)
            continue;
        agent_free(agent);
        hook_call(agents->changed);
    }
}

static int find_or_add(Agents *agents, Caller *caller, Agent **ret, sd_bus_error *error) {
    unsigned of_user = 0;
    Agent *agent = NULL;

    LIST_FOREACH(agent, &agents->list, link) {
        of_user += agent->caller->uid == caller->uid;
        if (agent->caller == caller) {
            *ret = agent;
            return 0;
        }
    }
    if (of_user >= AGENTS_PER_USER_MAX)
        return sd_bus_error_set(error, SD_BUS_ERROR_LIMITS_EXCEEDED,
                                "This user has too many agents");

    int r = caller_watch(caller);
    if (r < 0)
        return r;
    agent = *ret = xcalloc(1, sizeof(Agent));
    agent->caller = caller_ref(caller);
    agent->facts.id = ++agents->serial;
    LIST_INSERT_HEAD(&agents->list, agent, link);
    return 0;
}

/* The desktop's name becomes part of a key in the state file. */
static bool is_desktop_name(const char *name) {
    size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789");

    return length > 0 && length <= DESKTOP_NAME_MAX && !name[length];
}

static bool take_text(char **slot, const char *text) {
    CLEANUP_FREE char *cut = xstrndup(text, FACT_LENGTH_MAX);

    string_replace(slot, *cut ? text_escape(cut) : NULL);
    return *slot;
}

/* Anything else, and that includes NaN, counts as 0. */
static double bounded(double value, double low, double high) {
    return value >= low && value <= high ? value : 0;
}

static int take_facts(Agent *agent, sd_bus_message *call) {
    CLEANUP(strlist_clear) StrList variable = {0};
    const char *other = "", *hold = "", *fault = "", *idle_status = "", *extension = "";
    const char *picture = "";
    int adjusts = false, idle = false, carries_level = false, asks = false, forces = false;
    int input = -1, moves_slider = false, dims = false, darkens = false, uses_gamma = false;
    double slider = -1, offset = 0, headroom = 1;
    /* Agents before release 0.3 do not send these two facts, which held for GNOME. */
    int echoes = streq(agent->desktop, "gnome"), resets = echoes;
    uint32_t serial = 0, resets_so_far = 0;
    BusEntry entries[] = {
        {"AutoBrightness", "b", &adjusts, false},
        {"OtherAdjuster", "s", &other, false},
        {"Variable", "as", &variable, false},
        {"Hold", "s", &hold, false},
        {"Fault", "s", &fault, false},
        {"CarriesLevel", "b", &carries_level, false},
        {"EchoesLevel", "b", &echoes, false},
        {"ResetsLevel", "b", &resets, false},
        {"ForcesLevel", "b", &forces, false},
        {"Asks", "b", &asks, false},
        {"Slider", "d", &slider, false},
        {"MovesSlider", "b", &moves_slider, false},
        {"Dims", "b", &dims, false},
        {"Offset", "d", &offset, false},
        {"Headroom", "d", &headroom, false},
        {"Input", "b", &input, false},
        {"Idle", "b", &idle, false},
        {"IdleStatus", "s", &idle_status, false},
        {"Extension", "s", &extension, false},
        {"Picture", "s", &picture, false},
        {"Darkens", "b", &darkens, false},
        {"UsesGamma", "b", &uses_gamma, false},
        {"ResetSerial", "u", &resets_so_far, false},
        {"LayoutSerial", "u", &serial, false},
    };

    int r = sd_bus_message_exit_container(call);
    if (r >= 0 && !sd_bus_message_at_end(call, true))
        r = bus_read_dict(call, entries, ARRAY_SIZE(entries));
    for (size_t i = 0; i < agent->output_count; i++)
        agent->outputs[i].variable = strlist_contains(&variable, agent->outputs[i].name);
    take_text(&agent->idle_status, idle_status);
    take_text(&agent->extension, extension);
    agent->facts = (DesktopFacts){
        .id = agent->facts.id,
        .hold = take_text(&agent->hold, hold),
        .fault = take_text(&agent->fault, fault),
        .other_adjuster = take_text(&agent->other_adjuster, other),
        .takes_picture = take_text(&agent->picture, picture),
        .darkens = darkens,
        .uses_gamma = uses_gamma,
        .layout_serial = serial,
        .reset_serial = resets_so_far,
        .adjusts = adjusts,
        .idle = idle,
        .echoes = echoes || resets,
        .carries_level = carries_level,
        .forces = forces,
        .asks = asks,
        .watches_input = input >= 0,
        .no_input = input == 0,
        .has_slider = slider >= 0,
        .moves_slider = moves_slider,
        .dims = dims,
        .slider = bounded(slider, 0, 100),
        .offset = bounded(offset, -100, 100),
        .boost = bounded(headroom - 1, 0, BOOST_MAX),
    };
    snprintf(agent->facts.owner, sizeof(agent->facts.owner), "%u-%s", agent->caller->uid,
             agent->desktop);
    return r;
}

int agents_report(Agents *agents, sd_bus_message *call, Caller *caller, sd_bus_error *error) {
    AgentOutput outputs[OUTPUTS_MAX] = {0};
    const char *desktop = NULL, *session = NULL, *name = NULL;
    Agent *agent = NULL;
    size_t count = 0;
    double hz = 0;

    int r = sd_bus_message_read(call, "ss", &desktop, &session);
    if (r >= 0)
        r = sd_bus_message_enter_container(call, 'a', "(sd)");
    if (r < 0)
        return r;
    if (!is_desktop_name(desktop) || strlen(session) > SESSION_NAME_MAX)
        return sd_bus_error_set(error, SD_BUS_ERROR_INVALID_ARGS,
                                "A desktop's name has 1 to 16 small letters and digits, and a "
                                "session's at most 64 bytes");
    for (; sd_bus_message_read(call, "(sd)", &name, &hz) > 0; count++) {
        if (count == OUTPUTS_MAX || strlen(name) >= sizeof(outputs[0].name) ||
            !(hz >= 0 && hz <= RATE_MAX_HZ))
            return sd_bus_error_set(error, SD_BUS_ERROR_INVALID_ARGS,
                                    "Expected at most 8 outputs, with names under 32 bytes and "
                                    "rates from 0 to 10000 Hz");
        snprintf(outputs[count].name, sizeof(outputs[count].name), "%s", name);
        outputs[count].hz = rate_round(hz);
    }

    r = find_or_add(agents, caller, &agent, error);
    if (r < 0 || !agent)
        return r;
    string_replace(&agent->desktop, xstrdup(desktop));
    string_replace(&agent->session, xstrdup(session));
    memcpy(agent->outputs, outputs, sizeof(outputs));
    agent->output_count = count;
    r = take_facts(agent, call);
    hook_call(agents->changed);
    return r;
}

/* Where nobody is logged in at the seat, a display server is root's. */
static bool is_at_seat(const Agent *agent, const Seat *seat) {
    if (!seat->session)
        return !*agent->session && (agent->caller->uid == 0 || agent->caller->uid == geteuid());
    return agent->caller->uid == seat->uid &&
           (!*agent->session || streq(agent->session, seat->session));
}

const Agent *agents_active(const Agents *agents, const Seat *seat) {
    const Agent *agent = NULL;

    LIST_FOREACH(agent, &agents->list, link)
        if (is_at_seat(agent, seat))
            return agent;
    return NULL;
}

const AgentOutput *agent_find_output(const Agent *agent, const char *connector, PanelIndex index) {
    if (!agent)
        return NULL;
    for (size_t i = 0; i < agent->output_count; i++)
        if (streq(agent->outputs[i].name, connector))
            return &agent->outputs[i];
    /* X drivers have names of their own, and list outputs in the kernel's order. */
    return agent->output_count == index.count ? &agent->outputs[index.position] : NULL;
}

int agent_set_level(const Agent *agent, uint32_t level, uint32_t max_brightness) {
    return sd_bus_call_method_async(agent->caller->callers->bus, NULL, agent->caller->name,
                                    AGENT_PATH, AGENT_INTERFACE, "SetLevel", NULL, NULL, "uu",
                                    level, max_brightness);
}

int agent_set_slider(const Agent *agent, double percent) {
    return sd_bus_call_method_async(agent->caller->callers->bus, NULL, agent->caller->name,
                                    AGENT_PATH, AGENT_INTERFACE, "SetSlider", NULL, NULL, "d",
                                    percent);
}

static int call_agent(const Agent *agent, sd_bus_slot **slot, sd_bus_message_handler_t handler,
                      void *userdata, const char *member, const char *types, ...) {
    CLEANUP(sd_bus_message_unrefp) sd_bus_message *call = NULL;
    sd_bus *bus = agent->caller->callers->bus;
    va_list arguments;

    int r = sd_bus_message_new_method_call(bus, &call, agent->caller->name, AGENT_PATH,
                                           AGENT_INTERFACE, member);
    if (r < 0)
        return r;
    va_start(arguments, types);
    r = sd_bus_message_appendv(call, types, arguments);
    va_end(arguments);
    return r < 0 ? r : sd_bus_call_async(bus, slot, call, handler, userdata, USEC_NEVER);
}

int agent_set_rate(const Agent *agent, sd_bus_slot **slot, const AgentOutput *output, double hz,
                   sd_bus_message_handler_t handler, void *userdata) {
    return call_agent(agent, slot, handler, userdata, "SetRate", "sd", output->name, hz);
}

int agent_set_picture(const Agent *agent, sd_bus_slot **slot, const AgentOutput *output,
                      double percent, sd_bus_message_handler_t handler, void *userdata) {
    return call_agent(agent, slot, handler, userdata, "SetPicture", "sd", output->name, percent);
}

int agent_sync(const Agent *agent, sd_bus_slot **slot, sd_bus_message_handler_t handler,
               void *userdata) {
    return call_agent(agent, slot, handler, userdata, "Sync", "");
}

void agents_clear(Agents *agents) {
    for (Agent *agent = LIST_FIRST(&agents->list), *next = NULL; agent; agent = next) {
        next = LIST_NEXT(agent, link);
        agent_free(agent);
    }
}
