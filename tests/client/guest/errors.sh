# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Every error names its cause and its cure.

says "no command" 2 "see 'rtrie --help'" rtrie
says "an unknown command" 2 "unknown command 'frob'" rtrie frob
says "an unknown option" 2 "goes after '--'" rtrie lookup -key
says "another command's option" 2 "dump does not take --limit" rtrie dump --limit 1
says "an option with no argument" 2 "'--limit' needs an argument" rtrie prefix --limit
says "too few arguments" 2 "swap needs A B" rtrie swap a
says "too many" 2 "unexpected argument 'b'" rtrie lookup --file a b
says "options that clash" 2 "not both" rtrie insert a --new --existing
says "--all with a file" 2 "not both" rtrie longest --all --file -
says "a bad value" 2 "bad value '1x'" rtrie insert a 1x
says "a bad number" 2 "--distance needs a whole number" rtrie near a --distance -1
says "a bad size" 2 "--max-bytes needs a size" rtrie create t --max-bytes 17179869184G
says "a bad kind" 2 "choose bytes, path, domain or suffix" rtrie create t --kind dns
says "a bad name" 2 'bad table name "a\x1b"' rtrie create "$(printf 'a\033')"
says "a container's id is too long a name" 2 "has 64 bytes, and the limit is 63; of a container" \
	rtrie create "$(printf %064d 0)"
says "an empty name is not the default table" 2 "bad table name" rtrie -t "" flush
says "a long key" 2 "4097 bytes, and the limit is 4096" rtrie lookup "$(printf %04097d 0)"
says "restore of one table" 2 "restore does not take --table" rtrie -t t restore

says "an unknown table" 2 "table 't': no such table; 'rtrie tables'" rtrie -t t lookup a
says "saving one" 2 "table 't': no such table" rtrie -t t save
says "destroying one" 2 "no such table" rtrie destroy t
says "destroying the default table" 2 "'rtrie flush' empties it" rtrie destroy default
fill t domain a.example b.example
says "a name in use" 2 "exists already" rtrie create t
says "two final dots" 2 "ends in two dots" rtrie -t t insert a..
says "a swap of two kinds" 2 "only tables of one kind" rtrie swap t default
set_up rtrie create tiny --kind domain --max-bytes 1 --public
says "a table's cap" 2 "'rtrie configure tiny --max-bytes N'" rtrie -t tiny insert a
says "a swap beyond a cap" 2 "exceeds the other's cap" rtrie swap t tiny

parameter=/sys/module/rtrie/parameters/max_bytes
cap=$(cat $parameter)
echo 1 >$parameter
says "the module's cap" 2 "raise $parameter" rtrie insert a
echo "$cap" >$parameter

for command in "-t t dump" "-t t lookup a.example" "stat --json" dot --help save; do
	says "$command to a full disk" 2 "No space left" sh -c "rtrie $command >/dev/full"
done

nobody()
{
	su nobody -c "rtrie $*"
}
says "a closed device" 2 "no permission to open /dev/rtrie; run as root" nobody tables
chmod 666 /dev/rtrie
says "a table that is not public" 2 "table 't': no permission" nobody -t t dump
gives "a public one can be read" 1 0 nobody -t tiny prefix --count
says "but not written" 2 "no permission" nobody -t tiny flush
says "or replaced" 2 "no permission" nobody -t tiny load --replace /dev/null
says "or drawn" 2 "shows priorities" nobody -t tiny dot
says "a save that would lack tables" 2 "no permission" nobody save

gives "an older module does the old jobs" 0 "a.example=0" meddled OLD=1 -t t longest x.a.example
says "but not the new ones" 2 "the loaded module is older than this client" \
	meddled OLD=1 -t t longest --all x.a.example
printf '%s\n' '*.a.example CNAME .' 'b.example CNAME .' 'c.example CNAME .' >zone
echo '*.c.example CNAME .' >>zone
says "it cannot hold a rule for a name alone" 0 "cannot hold a rule for a name alone" \
	meddled OLD=1 -t t load --replace --strict zone
gives "so that is for the names below too" 0 "a.example=0|b.example=0|c.example=0" rtrie -t t dump
says "nor a key with a leading dot" 0 "cannot hold a rule" meddled OLD=1 -t t insert .d.example
tail -n 2 zone >pair
says "a name with its wildcard needs neither" 0 "loaded 1 key" meddled OLD=1 -t t load pair
set_up rmmod rtrie
says "no module" 2 "run 'modprobe rtrie'" rtrie tables
set_up insmod /lib/modules/rtrie.ko
