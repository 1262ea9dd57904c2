# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# In a guest whose module has no kfuncs: the sample module, squares.c, and the examples in
# docs/kernel-api.md.

# shellcheck source=tests/lib/tap.sh
. /lib/tap.sh

list=/sys/kernel/debug/rtrie_watch

tell()
{
	echo "$1" >$list
}

# shows COUNT PATTERN: wait until that many lines of the list match.
shows()
{
	for _ in $(seq 300); do
		[ "$(grep -c "$2" $list)" != "$1" ] || return 0
		sleep 0.1
	done
	cat $list
	return 1
}

bytes()
{
	rtrie info | sed -n 's/^bytes\t//p'
}

# Free watches while the timer and a reader are going through them. Long keys keep the
# reader at each watch, so KASAN would see one that was freed without a grace period. This
# goes on until the reader has met some.
churn()
{
	local round=0 sign tail

	tail=$(printf %03000d 0)
	touch /tmp/churning
	while [ -e /tmp/churning ]; do grep -om1 churn $list; done >/tmp/met &
	while [ $((round += 1)) -le 20 ] || [ ! -s /tmp/met ]; do
		for sign in + -; do
			for i in $(seq 15); do
				tell "$sign/etc/$i/churn$tail" || { rm /tmp/churning; return 1; }
			done
		done
	done
	rm /tmp/churning
	wait
	shows 0 churn
}

equal "the module reports no kfuncs" no "$(rtrie info | sed -n 's/^kfuncs\t//p')"

for example in example counter; do
	shown=$(cat $example.out)
	check "the $example in docs/kernel-api.md loads" insmod $example.ko
	equal "it prints what the page says" "${shown:?}" \
		"$(dmesg | sed -n "s/^.*] $example: //p")"
	rmmod $example
done

insmod squares.ko
seq 1000 2999 | awk '{ print $1, $1 * $1 }' >/tmp/squares
check "the seq_file lists every key, over many buffers" cmp /proc/squares /tmp/squares
equal "and again from where a seek leads" "$(tail -c +20001 /tmp/squares)" \
	"$(dd if=/proc/squares bs=100 skip=200 status=none)"
rmmod squares

equal "the sample module's demo shows what it says" "$(cat <<'END'
With the rule /etc:
/etc/passwd	covered by a rule of 4 bytes
/home/ann/notes	no rule
After a reload with the rule /home/ann:
/etc/passwd	no rule
/home/ann/notes	covered by a rule of 9 bytes
END
)" "$(./module.demo)"

check_not "the sample module does not load without its table" "there is no table 'none'" \
	with_log insmod rtrie_watch.ko table=none
before=$(bytes)
rtrie create rules --kind path
rtrie -t rules insert /etc
check "it loads with it" insmod rtrie_watch.ko table=rules

for i in $(seq 150); do tell "+/etc/$i"; done
check "its timer reaches every key" shows 150 'rule of 4 bytes'
check_not "it refuses a key twice" "write error: File exists" tell +/etc/1
check_not "it refuses to remove a key that it lacks" "write error: No such file" tell -/etc
check_not "it refuses an empty line" "write error: Invalid argument" tell ''
check "it adds and removes keys under its readers" churn

rtrie destroy rules
tell +/etc/late
check "a destroyed table keeps its rules for the module that holds it" shows 151 'rule of 4 bytes'

check_not "rmmod is refused while the sample module uses rtrie" \
	"Resource temporarily unavailable" rmmod rtrie
check "the sample module unloads with keys in its trie" rmmod rtrie_watch
for _ in $(seq 300); do
	[ "$(bytes)" != "$before" ] || break
	sleep 0.1
done
equal "a worker then frees the destroyed table" "${before:?}" "$(bytes)"
check "rmmod works afterwards" rmmod rtrie
