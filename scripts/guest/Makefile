# SPDX-License-Identifier: GPL-2.0
#
# make O=DIR: what starts User-Mode Linux for scripts/vm.

$(O)/launch: launch.c
	@mkdir -p $(O)
	$(CC) -O2 -Wall -Wextra -Werror -o $@ $<
