# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# The client on a module without deadlines. meddle.so plays one, unless a real one is loaded.

old()
{
	if [ "$(field abi_version rtrie info)" -lt 4 ]; then
		rtrie "$@"
	else
		meddled OLD=1 "$@"
	fi
}

printf 'a\t1\nb\t2\n' >keys
gives "old module: create" 0 "" old create t
gives "old module: create --exist" 0 "" old create t --exist
says "old module: load" 0 "now has 2" old -t t load keys
says "old module: load --replace" 0 "now has 2" old -t t load --replace keys
gives "old module: insert" 0 "" old -t t insert c 3
says "old module: load among keys" 0 "now has 3" old -t t load keys
gives "old module: configure" 0 "" old configure t --public
gives "old module: top" 0 "c=3|b=2|a=1" old -t t top
equal "old module: stat" "3 0" "$(field keys old -t t stat) $(field deadlines old -t t stat)"
equal "old module: tables" "t public=yes learn=no timeout=0" \
	"$(old tables | tail -n 1 | cut -f 1,4,8- | xargs)"
gives "old module: destroy" 0 "" old destroy t
gives "old module: restore" 0 "" old restore /data/format-1.save

for job in "create u --learn" "create u --timeout 1h" "insert a --timeout 1h" \
	"load keys --timeout never" "dump --deadlines" "restore /data/format-2.save" \
	"create u --kind suffix" "configure default --timeout 1h" "swap a b c d"; do
	# shellcheck disable=SC2086 # it is several words
	says "old module: $job is refused" 2 "the loaded module is too old for" old $job
done
gives "old module: save" 0 "" old save saved
check "old module: which is what was restored" cmp saved /data/format-1.save

gives "ABI 4: restore of format 2" 0 "" meddled OLD=4 restore /data/format-2.save
equal "ABI 4: gives the saved options" "seen public=yes max_bytes=16777216 learn=yes timeout=1.5" \
	"$(rtrie tables | grep ^seen | cut -f 1,4,5,8- | xargs)"
set_up rtrie configure bans --timeout 5h
says "ABI 4: but keeps a table's timeout" 0 "differs from the saved one in --timeout" \
	meddled OLD=4 restore /data/format-2.save
gives "ABI 4: swap" 0 "" meddled OLD=4 swap bans default
set_up rtrie destroy bans
says "ABI 4: a saved suffix table is refused" 2 "too old for" \
	meddled OLD=4 restore /data/format-3.save
