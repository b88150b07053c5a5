/* SPDX-License-Identifier: MIT */
/* Every time window that bears on a panel's level or rate, each with its reason. */
#pragma once

#include "paneld/util/base.h"

#define MSEC(count) ((count)*USEC_PER_MSEC)
#define SEC(count) ((count)*USEC_PER_SEC)

/* The backlight */

/* Each write wakes udev and the desktop, so a short dwell does not make writes more frequent. */
#define TIME_BETWEEN_WRITES MSEC(10)
/* Nobody reacts sooner, so a step counts from the end of a ramp that is this short. */
#define TIME_TO_REACT MSEC(300)
/* The kernel shows a new level before it calls the driver, and sends the uevent after that. */
#define TIME_FOR_UEVENT MSEC(300)
/* What sends no event, such as DPMS or a driver that recovers, is polled ever more rarely. */
#define TIME_POLL_FIRST MSEC(250)
#define TIME_POLL_MAX SEC(2)
/* What has failed for this long will not mend by itself. */
#define TIME_TO_GIVE_UP SEC(30)
/* Enough for a question of 10 s, and little enough to sit out in front of a black screen. */
#define TIME_LEASE SEC(12)
/* A held key is saved once, and not at each step. */
#define TIME_TO_SAVE SEC(2)

/* Other writers */

/* With no input for this long, a write is no answer to a key. Idle daemons wait far longer. */
#define TIME_WITHOUT_INPUT SEC(3)
/* Whoever has worked at a level for this long, and not changed it, has chosen it. */
#define TIME_TO_ADOPT SEC(20)
/* The firmware acts on a key at once, and the desktop or a key binding this much later. */
#define TIME_SAME_PRESS MSEC(500)

/* When to write again, which says nothing of who wrote */

/* What a program does this soon after paneld has acted is its answer to that. */
#define TIME_TO_ANSWER SEC(1)
/* A desktop that is this long over the next step to its level may have hung. */
#define TIME_DESKTOP_LAGS SEC(3)

/* The rate */

/* A plug may bounce, and firmware acts on it late. */
#define TIME_TO_SETTLE SEC(2)
/* A bad charger drops out every 10 to 30 s. After two drops, each waits four times as long, up to
 * this. */
#define TIME_TO_SETTLE_MAX SEC(128)
/* A desktop that goes back to its own rate after a wake-up, a hotplug or a reload has done so by
 * then. */
#define TIME_TO_RESET SEC(5)
/* A compositor fails if it starts while paneld has the card, so the seat must have been still. */
#define TIME_SEAT_CALM SEC(3)
/* After a login on a console, a shell profile may be about to start a desktop. */
#define TIME_AFTER_LOGIN SEC(8)
/* An agent gives its desktop this long, so one that takes longer is itself stuck. */
#define TIME_FOR_AGENT SEC(10)
/* Enough to look for flicker, and little enough to sit out in front of a black screen. */
#define TIME_TRIAL SEC(15)
#define TIME_TO_BEGIN_TRIAL SEC(20)
/* A rate that has held this long was not being fought over, and a power source is steady. */
#define TIME_TO_FORGIVE SEC(300)

/* The light */

/* More light must last for this much of the window, since some sensors drop readings to 0. */
#define TIME_BRIGHTER MSEC(2400)
#define TIME_LIGHT_WINDOW SEC(4)
/* Less light must last without a break: hands, shadows and a waking sensor all read as dark. */
#define TIME_DARKER SEC(12)
/* A deep fall is followed sooner, unless a person has just chosen, or the sensor is new. */
#define TIME_MUCH_DARKER SEC(8)
/* Some sensors stick at 0 after a sleep, and recover once they have not been polled for 5 s. */
#define TIME_SENSOR_RESTS SEC(8)
/* A screen that is too dim is mended at once, and one that is too bright without being noticed. */
#define TIME_TO_BRIGHTEN MSEC(1500)
#define TIME_TO_DARKEN SEC(4)
/* Whoever dislikes an automatic level has corrected it by then. */
#define TIME_TO_OBJECT SEC(100)
/* The sensor sees a change of the screen's own light this much later. */
#define TIME_SENSOR_LAGS SEC(2)

/* The daemon's reading of the system, which decides nothing */

/* A driver adds its devices in a burst. */
#define TIME_TO_RESCAN MSEC(50)
/* Without an answer from logind by then, the lid counts as open. */
#define TIME_FOR_LID MSEC(500)
/* A battery's status lags behind the plug, and may catch up with no event. The pauses double. */
#define TIME_TO_REREAD_SUPPLIES SEC(1)
/* The kernel tells of a falling charge only if the firmware does. UPower looks twice as often. */
#define TIME_TO_REREAD_CHARGE SEC(60)
/* A sensor that is still waking refuses a claim, or forgets it. These pauses double too. */
#define TIME_TO_CLAIM_AGAIN SEC(1)
/* polkit answers at once, unless it asks somebody for a password. */
#define TIME_FOR_POLKIT SEC(10)
#define TIME_FOR_PASSWORD SEC(120)
