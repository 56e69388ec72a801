/* ddfalab's subcommands. Each reports its own failures and returns the status to exit with. */
#pragma once

#include "tools/ddfalab/commands/scenario.h"

int command_run(struct scenario *scenario);
int command_sim(struct scenario *scenario);
int command_export(struct scenario *scenario);
int command_advise(struct scenario *scenario);
int command_compare(struct scenario *scenario);
int command_paper(const struct arguments *arguments);
int command_replay(const struct arguments *arguments);
