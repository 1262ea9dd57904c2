# SPDX-License-Identifier: GPL-2.0
#
# Print "TEST FUNCTION KIND" for each marked barrier in litmus tests, or for each
# test that a barrier's comment names in C files. That comment stands on the
# barrier's line or just above it. The TEST is "unnamed" if there is no such
# comment, and the KIND is "nothing" if the comment has no barrier.

function kind_of(code)
{
	if (match(code, /smp_[rw]?mb|rcu_assign_pointer|synchronize_rcu/))
		return substr(code, RSTART, RLENGTH)
	if (code ~ /(smp|atomic)[a-z0-9_]*_acquire\(/)
		return "acquire"
	if (code ~ /(smp|atomic)[a-z0-9_]*_release\(/)
		return "release"
	if (code ~ /[^a-z_](try_)?(cmp)?xchg\(/)
		return "exchange"
	return "nothing"
}

FILENAME ~ /\.litmus$/ {
	if (/\/\/ needed in /) {
		test = FILENAME
		gsub(/.*\/|\.litmus$/, "", test)
		for (i = NF; $i != "in"; i--)
			print test, $i, kind_of($0)
	}
	next
}

/^[a-z]/ && match($0, /[a-z0-9_]+\(/) {
	inside = substr($0, RSTART, RLENGTH) ")"
}

match($0, /Litmus: [a-z, -]+\./) {
	names = substr($0, RSTART + 8, RLENGTH - 9)
}

/^[ \t]*(\/\*|\* |\*\/|\*$)/ {
	next
}

{
	sub(/\/\*.*/, "")
	kind = kind_of($0)
	if (names == "" && kind != "nothing")
		names = "unnamed"
	for (i = split(names, name, ", "); i > 0; i--)
		if (name[i] != "none")
			print name[i], inside, kind
	names = ""
}
