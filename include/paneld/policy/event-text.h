/* SPDX-License-Identifier: MIT */
/* The one text form of events: "12.5 set percent=40 duration=0.2 level=19200". */
#pragma once

#include "paneld/policy/policy.h"

typedef enum FieldType {
    FIELD_BOOL,
    FIELD_U32,
    FIELD_NUMBER,
    FIELD_SECONDS,
    FIELD_ENUM,
    FIELD_OWNER,
    FIELD_CURVE, /* LUX:PERCENT,... */
    FIELD_RESPONSE,
    FIELD_REPLACED, /* OWNER:HZ,... of a State */
} FieldType;

typedef struct Field {
    const char *name; /* NULL ends a list */
    FieldType type;
    size_t offset;
    const char *const *words; /* of an enum, ending with NULL */
} Field;

typedef struct EventForm {
    const char *name;
    const Field *fields;
} EventForm;

/* Clients get these as codes, so a name stays as it is. */
extern const char *const level_status_names[], *const light_status_names[],
                                                   *const rate_status_names[];

extern const EventForm event_forms[EVENT_KIND_COUNT];
extern const char *const cause_names[CAUSE_COUNT + 1];
extern const char *const console_names[];
extern const char *const control_names[];
extern const char *const desktop_state_names[];
extern const char *const leased_rate_names[];
extern const char *const power_state_names[];
extern const char *const profile_names[];

/* Numbers read back exactly. */
char *field_format(const Field *field, const void *object);

/* "event EVENT => ACTIONS". Fields that are zero are left out, and so is the next wake-up. */
char *step_format(usec_t now, const Event *event, const Actions *actions);
