# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
#
# How suites report results, on the host and in a guest (. /lib/tap.sh).
#
#   pass NAME
#   fail NAME [DETAIL]
#   skip NAME WHY
#   check NAME COMMAND...      passes if COMMAND succeeds; else shows its output
#   check_not NAME REASON COMMAND...
#                              passes if COMMAND fails and prints REASON. A signal, a
#                              time-out, a sanitizer's report or a traceback is no refusal
#   equal NAME WANTED GOT      passes if the two strings are the same
#   contains NAME PART TEXT    passes if PART is in TEXT, and is not empty
#   outcome COMMAND...         prints all that COMMAND does, and "status N" if it fails.
#                              With equal, this tests a command that is meant to be silent
#   with_log COMMAND...        in a guest: runs COMMAND, and adds what the kernel logs
#   type_console FILE          runs each "# COMMAND" line of FILE, and prints it with
#                              its output, as a console block of the docs has them
#
# The checks all return 0: scripts/test does the counting. $tap_prefix, if set,
# goes before each NAME; in a guest it starts as the kernel's name and a colon.

pass()
{
	printf 'ok - %s\n' "${tap_prefix:-}$1"
}

fail()
{
	printf 'not ok - %s\n' "${tap_prefix:-}$1"
	[ -z "${2:-}" ] || printf '%s\n' "$2" | tail -n 40 | sed 's/^/#   /'
}

skip()
{
	pass "$1 # SKIP $2"
}

check()
{
	if tap_output=$(shift && "$@" 2>&1); then
		pass "$1"
	else
		fail "$1" "$tap_output"
	fi
}

# The statuses from 124 on are those of timeout, scripts/vm, the shell and signals.
# Sanitizers and Python exit with 1, and may do so after the reason has been printed.
check_not()
{
	tap_status=0
	tap_output=$(shift 2 && "$@" 2>&1) || tap_status=$?
	case $tap_status:$tap_output in
	0:* | 12[4-9]:* | 1[3-9]?:* | 2??:* | *Sanitizer:* | *': runtime error: '* | \
		*'Traceback (most recent call last)'*)
		fail "$1" "$(printf '%s\nstatus %s, and no refusal' "$tap_output" $tap_status)"
		;;
	*) contains "$1" "$2" "$tap_output" ;;
	esac
}

equal()
{
	if [ "$2" = "$3" ]; then
		pass "$1"
	else
		fail "$1" "$(printf 'wanted: %s\ngot:    %s' "$2" "$3")"
	fi
}

contains()
{
	case $3 in
	*"$2"*) if [ -n "$2" ]; then pass "$1"; else fail "$1" "nothing is sought"; fi ;;
	*) fail "$1" "$(printf '%s\nlacks: %s' "$3" "$2")" ;;
	esac
}

outcome()
{
	"$@" 2>&1 || echo "status $?"
}

with_log()
(
	dmesg -c >/dev/null
	tap_status=0
	"$@" || tap_status=$?
	dmesg
	exit $tap_status
)

# A page shows no status, so a command that is silent there must not die unseen.
type_console()
{
	sed -n 's/^# //p' "$1" | while read -r tap_command; do
		printf '# %s\n' "$tap_command"
		tap_status=0
		sh -c "$tap_command" </dev/null 2>&1 || tap_status=$?
		[ $tap_status -lt 126 ] || echo "status $tap_status"
	done
}
