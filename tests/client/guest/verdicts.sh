# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Random lists. The suite has found the right verdicts on the host.

# differences STEM: the names for which the table has another verdict.
differences()
{
	rtrie -t d test --file "$1.names" | paste "$1.verdicts" - |
		awk '$2 != ($3 == "-" || $4 == "nomatch" ? "free" : "listed") || NF < 3'
}

set_up rtrie create d --kind domain
for file in /data/*.verdicts; do
	stem=${file%.*}
	form=${stem##*/}
	set_up rtrie -t d load --replace "$stem.list"
	equal "$form: no verdict differs for $(wc -l <"$file") names" "" "$(differences "$stem")"

	rtrie -t d dump >dumped
	set_up test -s dumped
	set_up rtrie -t d load "$stem.list"
	check "$form: a second load changes nothing" sh -c 'rtrie -t d dump | cmp - dumped'
	set_up rtrie -t d load --replace --strict dumped
	check "$form: the keys survive dump and load" sh -c 'rtrie -t d dump | cmp - dumped'
	set_up rtrie -t d save saved
	set_up rtrie -t d delete --file "$stem.list"
	gives "$form: delete --file removes them all" 1 0 rtrie -t d prefix --count
	set_up rtrie restore saved
	check "$form: they survive save and restore" sh -c 'rtrie -t d dump | cmp - dumped'
done
