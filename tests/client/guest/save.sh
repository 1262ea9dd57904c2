# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# What restore refuses, and how save treats the file that is there.

good=/data/format-1.save
fill hosts domain 'kept.example\t1'
fill other bytes 'kept\t2'
before=$(rtrie save)

size=$(wc -c <$good)
accepted=
for length in 0 5 $(seq 13 29 "$size") $((size - 2)); do
	head -c "$length" $good >short
	run rtrie restore short
	# shellcheck disable=SC2154 # run sets them
	case "$status $errors" in
	"2 rtrie: short:"*) ;;
	*) accepted="$accepted $length ($status $errors)" ;;
	esac
done
equal "a file is refused wherever it is cut off" "" "$accepted"

# damaged NAME MESSAGE SED_SCRIPT
damaged()
{
	sed "$3" $good >damaged
	says "$1 is refused" 2 "$2" rtrie restore damaged
}
damaged "a file with no end line" "cut off" "\$d"
damaged "a changed key" "damaged:21: wrong checksum" s/shadow/shadox/
damaged "a changed option" "wrong checksum" s/public=no/public=yes/
damaged "a lost line" "damaged:17: the file is damaged: no table starts here" \
	/^ads.example/d
damaged "text after the end" "text follows the end" "\$p"
damaged "a later format" "use a newer one" '1s/1/4/'
damaged "a file of keys" "use 'rtrie load'" 1d

set_up rtrie create paths --kind bytes
says "so is a table of another kind" 2 "'paths' is a bytes table" rtrie restore $good
set_up rtrie destroy paths

# There is room for the first tables of the file, but not for the last.
set_up rtrie create zz
seq 2000 | set_up rtrie -t zz load -
set_up rtrie insert new
set_up rtrie save large
set_up rtrie destroy zz
set_up rtrie flush
parameter=/sys/module/rtrie/parameters/max_bytes
cap=$(cat $parameter)
echo 20000 >$parameter
says "and a file that does not fit" 2 "the module's cap" rtrie restore large
echo "$cap" >$parameter
equal "none of these changed anything" "$before" "$(rtrie save)"

id=$(field id rtrie -t hosts stat)
set_up rtrie configure hosts --max-bytes 1
sed 's/$/ /; G' $good | unix2dos >crlf
gives "a saved file may have gained CRs and blanks" 0 "" rtrie restore crlf
equal "a table that exists keeps its id" "${id:?}" "$(field id rtrie -t hosts stat)"
gives "a table that is not in the file stays" 0 kept=2 rtrie -t other dump
set_up rtrie destroy other
check "the rest is as saved" sh -c "rtrie save | cmp - $good"

set_up rtrie configure hosts --max-bytes 1
set_up rtrie save over
set_up rtrie destroy hosts
set_up rtrie restore over
check "a table saved beyond its cap comes back" sh -c "rtrie save | cmp - over"
equal "a new file is private" 600 "$(stat -c %a over)"

mkdir disk
mount -t tmpfs -o size=4k tmpfs disk
echo old >disk/file
chmod 640 disk/file
says "save to a full disk fails" 2 "No space left" rtrie save disk/file
equal "and leaves only the old file" "file old" "$(ls disk) $(cat disk/file)"
mount -o remount,size=64k disk
ln disk/file disk/same-inode
ln -s disk/file link
set_up rtrie save link
check "save replaces what a link points to" cmp disk/file over
equal "as a whole, and keeps its mode" "old 640" "$(cat disk/same-inode) $(stat -c %a disk/file)"
contains "a limit on the size of files is an error" "File too large; nothing was saved" \
	"$(ulimit -f 0; rtrie save disk/file 2>&1)"
run meddled CRASH=1 save disk/file
equal "a save that is killed leaves no other file" "137 file same-inode" \
	"$status $(cd disk && echo *)"
echo stale >disk/file.rtrie~
set_up rtrie save disk/file
equal "and one that was killed just before its rename is cleaned up after" "file same-inode" \
	"$(cd disk && echo *)"
check "save works without /proc too" \
	unshare -m sh -c 'umount -l /proc && rtrie save disk/new && cmp disk/new over'
equal "and leaves only its file" "file new same-inode" "$(cd disk && echo *)"
umount disk
check "save writes into a pipe by its name" sh -c "rtrie save /dev/stdout | cmp - over"

says "a file named like a table has a note" 0 "use 'rtrie -t hosts save" rtrie save hosts
check "and gets every table" cmp hosts over
set_up rtrie -t hosts save one
equal "save with -t writes that table" "table hosts" "$(grep -o '^table [^ ]*' one)"
set_up rtrie destroy hosts
set_up rtrie restore one
check "which restore brings back" sh -c "rtrie save | cmp - over"
