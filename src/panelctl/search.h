/* SPDX-License-Identifier: MIT */
/* Which levels calibrate asks about. Each function returns an exit status. */
#pragma once

#include "interview.h"

/* In a pipe, the one question stands for flicker too. */
int search_lowest_lit(Interview *interview, uint32_t *ret);
int search_ceiling(Interview *interview, uint32_t *ret);

/* The lowest level from lit to ceiling that the user sees as steady; lit if none is. */
int search_steady(Interview *interview, uint32_t lit, uint32_t ceiling, uint32_t *ret);
