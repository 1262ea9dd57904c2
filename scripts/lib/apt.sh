# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # $cache is from host.sh
#
# Fetch Debian packages without installing them. The package lists are a
# private copy in the cache, so this needs no privileges.
#
# One of these comes first, and chooses the archive:
#
#   apt_refresh                 this machine's own
#   apt_switch TYPE SUITE [ARCH]
#                               the deb or deb-src packages of Debian's SUITE
#   apt_find WHAT REGEX         this machine's own if it has a package of such a name,
#                               or else Debian 12; exits with $unavailable if neither has
#
#   apt_offers REGEX            print "NAME VERSION DEPENDS" for each such package
#   apt_closure PACKAGE...      print these and all that they depend on
#   apt_unpack DIR PACKAGE...   download into DIR/debs and unpack into DIR; print the
#                               first one's version. PACKAGE can be NAME=VERSION
#   apt_unpack_source DIR NAME  unpack the upstream source of a package
#   debian_sources SUITE        print "URI SUITE" for it and for its security updates
#   make_root SUITE OPTION...   run mmdebstrap on those, and throw the root away

# What is installed here has no say: the archive may no longer have it.
apt_keep_lists_in()
{
	apt_dir=$1
	apt_options=(-o "Dir::State::Lists=$apt_dir/lists" -o "Dir::Cache=$apt_dir"
		-o Dir::State::Status=/dev/null -o "APT::Sandbox::User=$(id -un)"
		-o Acquire::Retries=3 -o Acquire::Languages=none)
}

apt_refresh()
{
	command -v apt-get >/dev/null ||
		die "the test kernels are Debian's packages, and fetching them" \
			"needs apt-get; or point RTRIE_CACHE at a filled cache"
	apt_keep_lists_in "$cache/apt"
	apt_update
}

apt_update()
{
	mkdir -p "$apt_dir/lists/partial"
	# An unrelated source that is out of order makes this fail.
	flock "$apt_dir" apt-get -qq "${apt_options[@]}" update >&2 ||
		say "going on with the package lists that there are"
}

# mirror LABEL SUITE
mirror()
{
	# shellcheck disable=SC2016 # apt expands this
	apt-get "${apt_options[@]}" indextargets --format '$(REPO_URI) '"$2" \
		'Origin: Debian' "Label: $1" 'Identifier: Packages' | sed -n 1p
}

# The mirrors that apt uses here. If it uses none of Debian, mmdebstrap knows the default.
debian_sources()
(
	apt_refresh
	if mirror Debian "$1" | grep .; then
		[ "$1" = unstable ] || mirror Debian-Security "$1-security"
		return
	fi
	"$top/scripts/deps" mirrors
	# shellcheck disable=SC2016 # $1 is the root, for the hook, whose output is on standard error
	mmdebstrap --quiet --mode=chrootless --variant=custom --format=null \
		--skip=update,check/chrootless --setup-hook='cat "$1/etc/apt/sources.list"' \
		"$1" /dev/null </dev/null 2>&1 |
		awk '$1 == "deb" { print $(NF - 2), $(NF - 1); next } { print >"/dev/stderr" }'
)

# sources_list TYPE SUITE ARCH
sources_list()
{
	local keys=/usr/share/keyrings/debian-archive-keyring.gpg

	debian_sources "$2" | sed "s|.*|$1 [arch=$3 signed-by=$keys] & main|"
}

apt_switch()
{
	local arch=${3:-amd64} sources

	sources=$(sources_list "$1" "$2" "$arch")
	apt_keep_lists_in "$cache/apt-$1-$2-$arch"
	mkdir -p "$apt_dir/empty"
	echo "$sources" >"$apt_dir/sources.list"
	apt_options+=(-o "Dir::Etc::SourceList=$apt_dir/sources.list"
		-o "Dir::Etc::SourceParts=$apt_dir/empty"
		-o Dir::Etc::Preferences=/dev/null -o "Dir::Etc::PreferencesParts=$apt_dir/empty"
		-o APT::Default-Release= -o "APT::Architecture=$arch")
	apt_update
}

# Debian 12 has every series that is tested, built for the oldest C library.
apt_find()
{
	apt_refresh
	[ -z "$(apt_offers "$2")" ] || return 0
	apt_switch deb bookworm
	[ -n "$(apt_offers "$2")" ] || die_status=$unavailable \
		die "neither this machine's apt sources nor Debian 12's offer $1"
}

apt_offers()
{
	{ apt-cache "${apt_options[@]}" show "?name(\"$1\")" 2>/dev/null || :; } |
		awk -v RS= -F '\n' '{
			split("", field)
			for (i = 1; i <= NF; i++)
				if (split($i, part, ": ") == 2)
					field[part[1]] = part[2]
			if (field["Filename"])
				print field["Package"], field["Version"], field["Depends"]
		}'
}

apt_closure()
{
	apt-get "${apt_options[@]}" --simulate --no-install-recommends install "$@" |
		awk '$1 == "Inst" { print $2 }'
}

apt_unpack()
{
	local dir=$1 names deb

	shift
	names=("${@%=*}")
	say "downloading ${names[*]:0:4}${5:+ and $(($# - 4)) more}"
	mkdir -p "$dir/debs"
	quietly "$dir/debs/log" env -C "$dir/debs" \
		apt-get "${apt_options[@]}" download "$@"
	for deb in "$dir"/debs/*.deb; do
		dpkg-deb --extract "$deb" "$dir"
	done
	dpkg-deb --field "$dir/debs/${names[0]}"_*.deb Version
}

apt_unpack_source()
{
	local dir=$1

	mkdir -p "$dir/debs"
	quietly "$dir/debs/log" env -C "$dir/debs" \
		apt-get "${apt_options[@]}" source --download-only "$2"
	tar -xf "$dir"/debs/*.orig.tar.*[z2] -C "$dir" --strip-components=1 --no-same-owner
	rm -r "$dir/debs"
}

# The root reaches the mirrors as this machine does, through its proxy if it has one.
make_root()
{
	local sources settings

	sources=$(debian_sources "$1" | sed 's/.*/deb & main/')
	settings=$(apt-config dump | sed -n '/^Acquire::\(https\?::Proxy\|Check-\)/Ip')
	mmdebstrap --variant=apt --format=null --dpkgopt=force-unsafe-io \
		--aptopt="Acquire::Retries \"3\"; $settings" "${@:2}" "$1" /dev/null - <<<"$sources"
}
