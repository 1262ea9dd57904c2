# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# In a guest whose kernel is from a grafted tree.

# shellcheck source=tests/lib/tap.sh
. /lib/tap.sh

# The rules are in suite.sh.
sample_guards_files()
{
	mkdir -p /made/www /made/wwwx /srvx
	for file in /made/secret /made/www/page /made/wwwx/page /srvx/page; do
		echo text >$file
	done
	mv /made /srv
	ln -s /srv/secret /link

	check_not "the sample refuses an open below a rule" "Permission denied" cat /srv/secret
	check_not "through a symbolic link too" "Permission denied" cat /link
	check_not "and that of the directory itself" "Permission denied" ls /srv
	equal "a longer rule allows it again" text "$(cat /srv/www/page)"
	check_not "but only for whole components" "Permission denied" cat /srv/wwwx/page
	equal "a path with no rule is open" text "$(cat /srvx/page)"
	equal "so is a pipe" text "$(echo text | cat /dev/stdin)"
	check_not "deny wins a tie" "Permission denied" mkdir_and_list /tie
	contains "a bad rule is reported" 'no rule for "relative"' "$(dmesg)"
}

mkdir_and_list()
{
	mkdir "$1" && ls "$1"
}

tables_work()
{
	rtrie create hosts --kind domain
	rtrie -t hosts insert example.com 7
	contains "$1: a table gives its longest match" 7 "$(rtrie -t hosts longest www.example.com)"
	contains "$1: the match is registered" rtrie "$(cat /proc/net/ip_tables_matches)"
	check "$1: the cap is a parameter of rtrie" grep -q '^[1-9]' /sys/module/rtrie/parameters/max_bytes
}

load_modules()
{
	check_not "the device needs the library" "unknown symbol" insmod rtrie.ko
	for module in rtrie_lib rtrie rtrie_bpf xt_rtrie; do
		check "$module loads" insmod $module.ko
	done
}

unload_modules()
{
	check "all four unload" rmmod xt_rtrie rtrie_bpf rtrie rtrie_lib
}

# bpftool fails with the status 255, which would pass for a crash.
load_without_admin()
{
	./setpriv --bounding-set -sys_admin \
		./bpftool prog load sysctl_guard.bpf.o /sys/fs/bpf/refused || [ $? != 255 ]
}

# kfuncs_work WHERE REFUSAL. The demo is that of samples/sysctl-guard.
kfuncs_work()
{
	contains "$1: the device tells of kfuncs" "$(printf 'kfuncs\tyes')" "$(rtrie info)"
	check_not "$1: a loader without CAP_SYS_ADMIN is refused" "$2" load_without_admin
	contains "$1: a program asks a table" "kernel/hostname refused" "$(outcome ./demo)"
}
