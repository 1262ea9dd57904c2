# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Running rtrie_kunit.ko in a guest.

debugfs=/sys/kernel/debug

# KUnit indents a case's result by four spaces, and logs what went wrong before
# it. Print one flat result for each case, with that log after a failure.
flatten()
{
	awk -v prefix="${tap_prefix:-}" '
		FNR == 1 { suite = FILENAME; gsub(/.*kunit\/|\/results/, "", suite); pending = "" }
		/^    (not )?ok [0-9]+ / {
			failed = $1 == "not"
			explained += failed
			sub(/^ +/, "")
			sub(/ [0-9]+ /, " - " prefix suite ": ")
			printf "%s\n%s", $0, failed ? pending : notes
			pending = notes = ""
			next
		}
		/^not ok / && !explained { print "not ok - " prefix suite }
		/^(not )?ok / { explained = 0 }
		/ note: / { notes = notes "#" $0 "\n" }
		!/^ *(ok |KTAP|1\.\.)/ { pending = pending "#" $0 "\n" }' "$@"
}

# run_kunit [PARAMETER]...
run_kunit()
{
	insmod rtrie_kunit.ko "$@" && flatten $debugfs/kunit/*/results && rmmod rtrie_kunit
}

# While the torture says so, make, load, swap and destroy the table that it uses.
churn_tables()
{
	until rtrie lookup torture >/dev/null; do
		[ ! -e /tmp/over ] || return 0
		sleep 1
	done
	rtrie -t torture-stable dump >/tmp/stable || return
	while rtrie lookup torture >/dev/null; do
		rtrie create torture &&
			rtrie -t torture load --replace /tmp/stable &&
			rtrie create spare &&
			rtrie -t spare load /tmp/stable &&
			rtrie swap torture spare &&
			rtrie destroy spare &&
			rtrie destroy torture || return
	done
}

# run_torture [PARAMETER]...
run_torture()
{
	rm -f /tmp/over
	rtrie create torture-stable || return
	churn_tables 2>/tmp/churn &
	run_kunit "$@" || return
	touch /tmp/over
	wait $! || { tail /tmp/churn >&2; return 1; }
	rtrie destroy torture-stable
}

# repeat SECONDS SEED COMMAND...: run it with one seed after another for that long.
repeat()
{
	local end=$(($(date +%s) + $1)) seed=$2 kernel="${tap_prefix:-}"

	shift 2
	while tap_prefix="${kernel}seed $seed: " "$@" "seed=$seed"; do
		[ "$(date +%s)" -lt $end ] || return 0
		seed=$((seed + 1))
	done
	return 1
}
