# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2034 # the tests use these variables
#
# What the tests of rtrie-block share. The guest is its own resolver and web server.

# shellcheck source=tests/lib/tap.sh
. /lib/tap.sh

conf=/etc/rtrie/block.conf url=http://127.0.0.1:8080 copies=/var/lib/rtrie-block
PATH=$PWD:$PATH

# publish FILE NAME COUNT: a hosts file with NAME and so many more. The web server knows a
# file's version by its size and the second in which it was written, so each gets another.
publish()
{
	{ echo "0.0.0.0 $2"; seq "$3" | sed "s/.*/0.0.0.0 h&.$1.example/"; } >"/tmp/www/$1"
	touch -d "@$((version += 1))" "/tmp/www/$1"
}

# configure LINE...
configure()
{
	printf '%s\n' "$@" >$conf
}

# block COMMAND...: set $said to its status and its messages.
block()
{
	said=$(rtrie-block "$@" 2>&1)
	said="status $?: $said"
}

# fates NAME...: what dig hears.
fates()
{
	./dig +short +tries=1 +time=60 @127.0.0.1 "$@" | xargs |
		sed 's/0.0.0.0/blocked/g; s/192.0.2.99/free/g'
}

# listed NAME...: those of them that the table lists.
listed()
{
	for name; do
		! rtrie -t blocklist test "$name" >/dev/null || echo "$name"
	done | xargs
}

snapshot()
{
	rtrie -t blocklist dump | md5sum
}

copy_of()
{
	echo "$copies/list-$(printf %s "$1" | sha256sum | cut -c -16)"
}

# As if newly installed.
start_anew()
{
	rtrie-block stop
	rm -rf $copies
	block start
}

version=1000000000
mkdir -p /tmp/www/cgi-bin
echo 'nameserver 127.0.0.1' >/etc/resolv.conf
./dnsmasq --user=root --conf-file=/dev/null --pid-file= --no-resolv --no-hosts \
	--address=/example/192.0.2.99 --address=/lists.example/127.0.0.1 --local=/example/
httpd -f -vv -p 127.0.0.1:8080 -h /tmp/www 2>>/tmp/requests &
until nc 127.0.0.1 8080 </dev/null 2>/dev/null; do
	sleep 0.1
done
