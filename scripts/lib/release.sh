# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Which of Debian's kernels to fetch. For a while after each update the meta-packages
# name one that the archive has only a part of, so they are not asked.
#
#   kernel_packages SERIES   print a regular expression for the packages of a series
#   choose_release SERIES    print NAME=VERSION for the packages of its newest complete
#                            release, the headers first; or say what each one lacks
#
# SERIES is such as 6.12, or "any". Choose the archive first: see apt.sh.

kernel_packages()
{
	local series=${1/./[.]} kinds='headers|image|binary|binary-unsigned|modules'

	# As in 6.1.0-59 or 6.12.122+deb12. With nothing after the series, it is a meta-package.
	echo "^linux-($kinds)-${series/any/[0-9]+[.][0-9]+}[.+][^-]+(-[0-9]+)?-amd64(-unsigned)?\$"
}

# need LABEL RELATION VERSION NAME...: add the first NAME that is offered in such a
# version to $chosen, or else LABEL to $lacking. RELATION is as in Depends, or empty.
need()
{
	local name version

	for name in "${@:4}"; do
		for version in ${versions[$name]:-}; do
			[ -z "$2" ] || dpkg --compare-versions "$version" "$2" "$3" || continue
			chosen+=("$name=$version")
			return
		done
	done
	lacking+="${lacking:+, }$1${2:+ ($2 $3)}"
}

# gather RELEASE VERSION: all that it takes to boot this kernel and build modules for it.
gather()
{
	local headers=linux-headers-$1 name relation version

	chosen=() lacking=
	need "$headers" = "$2" "$headers"
	# The common headers and kbuild, under whatever names.
	while read -r name relation version _; do
		[[ $name != linux-* || $name = linux-base || $name = linux-image-* ]] ||
			need "$name" "$relation" "$version" "$name"
	done < <(tr , '\n' <<<"${depends[$headers=$2]:-}" | tr -d '()')

	# Later kernels have the image in two parts.
	if [[ " ${!versions[*]} " =~ \ linux-(binary(-unsigned)?|modules)-"$1"\  ]]; then
		need "linux-binary[-unsigned]-$1" = "$2" "linux-binary"{,-unsigned}"-$1"
		need "linux-modules-$1" = "$2" "linux-modules-$1"
	else
		need "linux-image-$1[-unsigned]" = "$2" "linux-image-$1"{,-unsigned}
	fi
}

choose_release()
{
	local -A versions depends
	local series name version rest release chosen lacking releases=() reasons=()

	series=$(kernel_packages "$1")
	while read -r name version rest; do
		versions[$name]+=" $version"
		depends[$name=$version]=$rest
		[[ $name =~ $series && $name =~ -([0-9].*-amd64) ]] || continue
		releases+=("$version ${BASH_REMATCH[1]}")
	done < <(apt_offers "$series|^linux-(headers-.*-common|(kbuild|compiler|base)-.*)\$" |
		sort -k 2,2Vr)
	[ ${#releases[@]} != 0 ] || die "apt offers no kernel of the series '$1'"

	while read -r version release; do
		gather "$release" "$version"
		if [ -z "$lacking" ]; then
			printf '%s\n' "${chosen[@]}"
			return
		fi
		reasons+=("$release lacks $lacking")
	done < <(printf '%s\n' "${releases[@]}" | uniq)
	die "the archive has no complete release of Linux $1; try again later. Of the newest:$(
		printf '\n  %s' "${reasons[@]:0:3}")"
}
