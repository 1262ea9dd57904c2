# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# The match and the client agree about rules for a name alone, or only for those below it.

names='alone.example w.alone.example below.example W.Below.example v.w.below.example
	wbelow.example ads.example api.ads.example w.api.ads.example'
wanted='alone.example W.Below.example v.w.below.example ads.example w.api.ads.example'

rtrie create scoped --kind domain
printf '%s\n' '|alone.example^' '.below.example^' '||ads.example^' '@@|api.ads.example^|' |
	rtrie -t scoped load - 2>/dev/null
rules filter '-A OUTPUT -p udp --dport 53 -m rtrie --dns scoped -j RTRIE --answer null'

equal "the client lists the names that the rules are for" "$wanted" \
	"$(for name in $names; do ! rtrie -t scoped test "$name" >/dev/null || echo "$name"; done |
		xargs)"
# shellcheck disable=SC2086 # separate names
equal "and the match finds the same" "$wanted" \
	"$(./dig +noall +answer +tries=1 +time=60 @127.0.0.1 $names |
		sed -n 's/[.]\s.*\s0[.]0[.]0[.]0$//p' | xargs)"

rules filter
rtrie destroy scoped
heard >/dev/null
