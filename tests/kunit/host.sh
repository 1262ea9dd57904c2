# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the suites and soaks of rtrie_kunit.ko share. Source tests/lib/suite.sh first.

# kunit_vm KERNEL COMMAND [OPTION]...: scripts/vm, with the test module and guest.sh.
# Grace periods are expedited: updates wait less, and a stale reader meets freed
# memory sooner.
kunit_vm()
{
	local module

	module=$(scripts/kbuild "$1" kunit)/rtrie_kunit.ko || return
	scripts/vm --kernel "$1" --put "$module" --put tests/kunit/guest.sh \
		--append rcupdate.rcu_expedited=1 "${@:3}" ". ./guest.sh; $2"
}

# suites_vm KERNEL COMMAND [OPTION]...: all suites but the torture.
# Nothing is preempted, so that a loop that never yields is a soft lockup.
suites_vm()
{
	kunit_vm "$1" "$2" --append "preempt=none kunit.filter=speed>very_slow" --cpus 1 "${@:3}"
}

# torture_vm KERNEL COMMAND [OPTION]...: only the torture.
torture_vm()
{
	kunit_vm "$1" "$2" --append kunit.filter_glob=rtrie_torture "${@:3}"
}

# mutate DIR PATCH [OPTION]...: apply a patch of tests/kunit/mutants exactly, or fail.
mutate()
{
	patch --directory "$1" --strip 1 --fuzz 0 --force --silent --reject-file - \
		--no-backup-if-mismatch "${@:3}" <"$2"
}
