# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# A rule follows its table's contents, with no gap. The resolver hears any query
# that gets through. The two back ends share the reloads.

count=50

# through NAMES: whether queries for them get past the rule.
through()
{
	./flood "$1" 1 true | awk '{ print $3 ? "yes" : "no" }'
}

# floods NAME COUNT COMMAND
floods()
{
	local result

	result=$(./flood staying "$2" "$3")
	equal "no query for a name that stays listed gets through $1" \
		"0 failed, 0 through" "${result%, of *}"
	echo "# $result"
}

echo late.example >/tmp/late
rtrie create big --kind domain
rtrie create spare --kind domain
rtrie -t big load list.0 2>/dev/null
rtrie -t spare load list.1 2>/dev/null
rules filter '-A OUTPUT -p udp --dport 53 -m rtrie --dns big -j DROP'
heard >/dev/null

echo 0 >/tmp/turn
# shellcheck disable=SC2016 # flood's shell expands it
floods "$count reloads" $count 'read -r turn </tmp/turn; echo $((!turn)) >/tmp/turn
	exec rtrie -t big load --replace list.$((!turn)) 2>/dev/null'
floods "10 swaps" 10 'exec rtrie swap big spare'
equal "the resolver heard none" "" "$(heard)"

verdicts=$(through /tmp/late)
rtrie swap big spare
verdicts="$verdicts $(through /tmp/late)"
rtrie -t big load --replace list.0 2>/dev/null
verdicts="$verdicts $(through /tmp/late)"
equal "the rule follows a swap and a reload" "yes no yes" "$verdicts"
check "and the resolver hears what gets through" eventually grep -q late.example /tmp/queries

rules filter
rtrie destroy big && rtrie destroy spare
