# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Completion for rtrie-block. Its commands come from its help.

_rtrie_block()
{
	local words=''

	case $COMP_CWORD:${COMP_WORDS[1]} in
	1:*) words=$("${COMP_WORDS[0]}" --help 2>/dev/null | sed -n 's/^  \([a-z]*\) .*/\1/p') ;;
	2:status) words=--json ;;
	2:pause) words='30s 5m 1h' ;;
	esac
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "${COMP_WORDS[COMP_CWORD]}")
}

complete -F _rtrie_block rtrie-block
