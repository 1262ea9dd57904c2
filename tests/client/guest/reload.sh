# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Reloading and restoring: all of a change is made, or none.

fill one bytes 'old\t1'
id=$(field id rtrie -t one stat)
seq 1500 >new
says "load --replace reports" 0 "loaded 1500 keys; table 'one' now has 1500" \
	rtrie -t one load --replace new
equal "and keeps the table's id" "${id:?}" "$(field id rtrie -t one stat)"
gives "the old keys are gone" 1 "" rtrie -t one lookup old
printf 'old\t1\n' >old
set_up rtrie configure one --max-bytes 4K
says "contents beyond a lowered cap can be replaced" 0 "now has 1" rtrie -t one load --replace old
gives "by the new ones" 0 old=1 rtrie -t one dump

# A stray private table would show in the module's bytes.
state()
{
	rtrie tables
	rtrie info
	rtrie -t one dump
}
before=$(state)
says "a replacement beyond the cap fails" 2 "is unchanged: the table has reached its cap of 4096" \
	rtrie -t one load --replace new
equal "and leaves the old set and no stray table" "$before" "$(state)"

set_up rtrie configure one --max-bytes 0
set_up rtrie -t one load old
before=$(state)
step=0
while meddled KILL=$((step += 1)) -t one load --replace new; [ $? = 137 ]; do
	[ "$(state)" = "$before" ] || break
done 2>/dev/null
check "load --replace was killed before each ioctl in turn" test $step -gt 8
equal "the first change that shows is the whole new set, and no stray table" \
	"1500 $(field bytes rtrie -t one stat)" "$(rtrie -t one prefix --count) $(field bytes rtrie info)"

# Each listing of these takes several calls, and meddle.so swaps between them. Three
# swaps leave the other value, which a listing that met none of them would not show.
seq 4000 | sed 's/$/\t1/' >ones
seq 4000 | sed 's/$/\t2/' >twos
set_up rtrie -t one load --replace ones
set_up rtrie create two
set_up rtrie -t two load twos
value=1
for command in dump "near 1 --distance 4" top; do
	value=$((3 - value))
	# shellcheck disable=SC2086 # it is several words
	equal "$command starts again after a swap" "4000 $value" \
		"$(meddled SWAP=3 -t one $command | cut -f 2 | uniq -c | xargs)"
done
says "and gives up on endless swaps" 2 "keep being replaced" meddled SWAP=999 -t one match '1*'
set_up rtrie destroy one
set_up rtrie destroy two

printf '||b.example^\n@@||a.example^\n' >list
set_up rtrie create raced --kind domain
says "a load plans again if another writer fills its empty table first" 0 \
	"changed the value of 1 stored key" meddled WRITE=7 -t raced load list
gives "and stores its keys" 0 "a.example=18446744073709551615|b.example=0" rtrie -t raced dump
set_up rtrie -t raced flush
printf 'b.example\n' >list
set_up meddled WRITE=7 -t raced load list
gives "beside the other writer's" 0 "a.example=7|b.example=0" rtrie -t raced dump
set_up rtrie destroy raced

# by_hand KEY...: a save file of one domain table. gzip's trailer starts with the checksum.
by_hand()
{
	{
		echo "rtrie-save 1"
		echo "table edited kind=domain public=no max_bytes=0 keys=$#"
		printf '%b\n' "$@"
	} >body
	cat body
	gzip <body | tail -c 8 | od -An -N4 -tx1 | awk '{ print "end crc32=0x" $4 $3 $2 $1 }'
}
by_hand 'b\t1' 'a\t2' >edited
gives "restore takes keys that are out of order" 0 "" rtrie restore edited
gives "and stores them all" 0 "a=2|b=1" rtrie -t edited dump
by_hand 'a\t1' 'A.\t2' 'b\t3' >edited
gives "restore takes a repeated key" 0 "" rtrie restore edited
gives "and the later one wins" 0 "a=2|b=3" rtrie -t edited dump
by_hand 'a\t1' 'b..\t2' 'c\t3' >edited
says "restore names a key that the table refuses" 2 "(at the key 'b..')" rtrie restore edited
says "also on an older module" 2 "(at the key 'b..')" meddled OLD=1 restore edited
gives "and changes nothing" 0 "a=2|b=3" rtrie -t edited dump
set_up rtrie destroy edited

gives "restore reads format 1" 0 "" rtrie restore /data/format-1.save
gives "with its keys" 0 "a.ads.example=2" rtrie -t hosts longest b.A.ads.example
set_up rtrie save saved
check "and save writes the same file" cmp saved /data/format-1.save
before=$(rtrie tables | cut -f 1,3-6)
reload_module
gives "restore reads standard input" 0 "" rtrie restore <saved
equal "save, rmmod, insmod, restore gives the same tables" "$before" "$(rtrie tables | cut -f 1,3-6)"
check "with the same contents" sh -c 'rtrie save | cmp - saved'
