# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Packets of every shape: see packets.c.

rules filter "$(./packets rules)"
./packets
