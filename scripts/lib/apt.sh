# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # $cache is from host.sh
#
# Fetch Debian packages without installing them. The package lists are a
# private copy in the cache, so this needs no privileges.
#
#   apt_refresh                 bring the lists up to date; call this first
#   apt_depends PACKAGE REGEX   print the first dependency that matches
#   apt_unpack DIR PACKAGE...   unpack into DIR; print the first one's version

apt_options=(-o "Dir::State::Lists=$cache/apt/lists" -o "Dir::Cache=$cache/apt"
	-o "APT::Sandbox::User=$(id -un)" -o Acquire::Retries=3)

apt_refresh()
{
	command -v apt-get >/dev/null ||
		die "the test kernels are Debian 12 packages, and fetching them" \
			"needs apt-get; or point RTRIE_CACHE at a filled cache"
	mkdir -p "$cache/apt/lists/partial"
	# An unrelated source that is out of order makes this fail.
	flock "$cache/apt" apt-get -qq "${apt_options[@]}" update >&2 ||
		say "going on with the package lists that there are"
}

apt_depends()
{
	apt-cache "${apt_options[@]}" depends "$1" |
		awk -v want="$2" '$1 ~ /Depends:/ && $2 ~ want && !found++ { print $2 }
			END { exit !found }' ||
		die "apt does not offer $1; it is in Debian 12 (bookworm)" \
			"and its security updates"
}

apt_unpack()
{
	local dir=$1 deb

	shift
	say "downloading $*"
	mkdir -p "$dir/debs"
	quietly "$dir/debs/log" env -C "$dir/debs" \
		apt-get "${apt_options[@]}" download "$@"
	for deb in "$dir"/debs/*.deb; do
		dpkg-deb --extract "$deb" "$dir"
	done
	dpkg-deb --field "$dir/debs/$1"_*.deb Version
	rm -r "$dir/debs"
}
