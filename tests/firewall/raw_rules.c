// SPDX-License-Identifier: GPL-2.0
/*
 * Hand rules straight to the legacy back end, as a 32- or 64-bit iptables would, and
 * rules that no iptables would make. It needs the domain table "ads" with
 * ads.example, and works in a network namespace of its own.
 */
#include <net/if.h>
#include <sched.h>
#include <stddef.h>
#include <sys/ioctl.h>

#include "query.h"

#include <linux/netfilter/xt_rtrie.h>
#include <linux/netfilter_ipv4/ip_tables.h>

#define ENTRY_SIZE	sizeof(struct ipt_entry)
#define VERDICT_SIZE	XT_ALIGN(sizeof(struct xt_standard_target))
#define POLICY_SIZE	(ENTRY_SIZE + VERDICT_SIZE)

static const struct xt_rtrie_info sound = {
	.table = "ads", .key = XT_RTRIE_KEY_DNS, .mask = 1ULL << 40, .kernel = { 1, 1 },
};

static const struct bytes none;
static int control;

static void add_entry(struct bytes *to, size_t match_size, size_t target_size)
{
	const struct ipt_entry entry = {
		.target_offset = ENTRY_SIZE + match_size,
		.next_offset = ENTRY_SIZE + match_size + target_size,
	};

	append(to, &entry, sizeof(entry));
}

static struct bytes verdict(int number)
{
	const struct xt_standard_target target = {
		.target.u.user.target_size = VERDICT_SIZE, .verdict = -number - 1,
	};
	struct bytes bytes = {};

	append(&bytes, &target, sizeof(target));
	return bytes;
}

/* A match or a target, whose headers are alike. */
static struct bytes extension(const char *name, int revision, const void *data, size_t size)
{
	struct xt_entry_match head = { .u.user = { sizeof(head) + size, .revision = revision } };
	struct bytes bytes = {};

	stpcpy(head.u.user.name, name);
	append(&bytes, &head, sizeof(head));
	append(&bytes, data, size);
	return bytes;
}

static void add_rule(struct bytes *to, struct bytes match, struct bytes target)
{
	add_entry(to, match.size, target.size);
	append(to, match.data, match.size);
	append(to, target.data, target.size);
}

static struct ipt_getinfo describe_filter(void)
{
	struct ipt_getinfo info = { .name = "filter" };
	socklen_t size = sizeof(info);

	must(getsockopt(control, SOL_IP, IPT_SO_GET_INFO, &info, &size));
	return info;
}

/* Make "-A OUTPUT @match @target" the only rule. Returns 0 or the errno. */
static int install_rule(struct bytes match, struct bytes target)
{
	const struct xt_error_target end = {
		.target.u.user = { sizeof(end), XT_ERROR_TARGET }, .errorname = XT_ERROR_TARGET,
	};
	const struct ipt_getinfo old = describe_filter();
	struct xt_counters counters[8];
	struct ipt_replace head = {
		.name = "filter", .valid_hooks = old.valid_hooks, .num_entries = 5,
		.hook_entry = { 0, 0, POLICY_SIZE, 2 * POLICY_SIZE },
		.underflow = { 0, 0, POLICY_SIZE,
			       2 * POLICY_SIZE + ENTRY_SIZE + match.size + target.size },
		.num_counters = old.num_entries, .counters = counters,
	};
	struct bytes table = { .size = sizeof(head) };

	add_rule(&table, none, verdict(NF_ACCEPT));
	add_rule(&table, none, verdict(NF_ACCEPT));
	add_rule(&table, match, target);
	add_rule(&table, none, verdict(NF_ACCEPT));
	add_entry(&table, 0, sizeof(end));
	append(&table, &end, sizeof(end));
	head.size = table.size - sizeof(head);
	memcpy(table.data, &head, sizeof(head));
	return setsockopt(control, SOL_IP, IPT_SO_SET_REPLACE, table.data, table.size) ? errno : 0;
}

static int install(const struct xt_rtrie_info *rule)
{
	return install_rule(extension("rtrie", 0, rule, sizeof(*rule)), verdict(NF_DROP));
}

static int install_types(int count, int invert, int second)
{
	const struct xt_rtrie_info_v1 rule = { { 1, second }, count, invert, sound };

	return install_rule(extension("rtrie", 1, &rule, sizeof(rule)), verdict(NF_DROP));
}

static int install_target(int answer, __u32 ttl, int reserved)
{
	struct xt_rtrie_target_info rule = { .answer = answer, .ttl = ttl };

	rule.reserved[sizeof(rule.reserved) - 1] = reserved;
	return install_rule(none, extension("RTRIE", 0, &rule, sizeof(rule)));
}

static struct xt_rtrie_info read_back(void)
{
	const struct ipt_get_entries head = { .name = "filter", .size = describe_filter().size };
	socklen_t size = sizeof(head) + head.size;
	struct xt_rtrie_info rule;
	struct bytes table = {};

	append(&table, &head, sizeof(head));
	must(getsockopt(control, SOL_IP, IPT_SO_GET_ENTRIES, table.data, &size));
	memcpy(&rule, table.data + sizeof(head) + 2 * POLICY_SIZE + ENTRY_SIZE +
	       sizeof(struct xt_entry_match), sizeof(rule));
	return rule;
}

static bool is_blocked(const char *name)
{
	int fd = connected(AF_INET, SOCK_DGRAM, DNS_PORT);
	struct bytes message = query(name);
	bool dropped = was_dropped(send(fd, message.data, message.size, 0));

	close(fd);
	return dropped;
}

#define REFUSES(what, change)						\
do {									\
	struct xt_rtrie_info rule = sound;				\
									\
	(change);							\
	equal(EINVAL, install(&rule), "the kernel refuses " what);	\
} while (0)

int main(void)
{
	struct ifreq lo = { .ifr_name = "lo", .ifr_flags = IFF_UP };
	struct xt_rtrie_info back;

	must(unshare(CLONE_NEWNET));
	control = must(socket(AF_INET, SOCK_RAW, IPPROTO_RAW));
	must(ioctl(control, SIOCSIFFLAGS, &lo));

	equal(0, install(&sound), "the kernel takes a sound rule");
	back = read_back();
	equal(0, memcmp(&back, &sound, offsetof(struct xt_rtrie_info, kernel)), "it comes back");
	equal(0, back.kernel[0] || back.kernel[1], "without the kernel's pointer");

	REFUSES("a missing table", sprintf(rule.table, "none"));
	REFUSES("a table of another kind", sprintf(rule.table, "default"));
	REFUSES("an empty name", memset(rule.table, 0, sizeof(rule.table)));
	REFUSES("a name without its NUL", memset(rule.table, 'a', sizeof(rule.table)));
	REFUSES("bytes after the name", rule.table[RTRIE_NAME_SIZE - 1] = 'a');
	REFUSES("an unknown flag", rule.flags = XT_RTRIE_EXACT << 1);
	REFUSES("no key", rule.key = 0);
	REFUSES("an unknown key", rule.key++);
	REFUSES("an unknown action", rule.unreadable = XT_RTRIE_UNREADABLE_SKIP + 1);
	REFUSES("a reserved byte", rule.reserved[sizeof(rule.reserved) - 1] = 1);
	REFUSES("a value outside its mask", rule.value = 1);
	REFUSES("the value of exceptions", (rule.mask = ~0ULL, rule.value = RTRIE_NOMATCH));

	equal(true, is_blocked("ads.example"), "the sound rule still blocks a listed name");
	equal(false, is_blocked("bads.example"), "and no other");

	equal(0, install_types(2, 0, 28), "it takes revision 1");
	equal(true, is_blocked("ads.example"), "which blocks a listed name of its type");
	equal(EINVAL, install_types(XT_RTRIE_TYPES_MAX + 1, 0, 0), "but not too many types");
	equal(EINVAL, install_types(1, 0, 28), "nor one beyond their count");
	equal(EINVAL, install_types(1, 2, 0), "nor an unknown inversion");

	equal(0, install_target(XT_RTRIE_ANSWER_NULL, XT_RTRIE_TTL_MAX, 0), "it takes the target");
	equal(EINVAL, install_target(0, 0, 0), "but not without an answer");
	equal(EINVAL, install_target(XT_RTRIE_ANSWER_NULL + 1, 0, 0), "nor with an unknown one");
	equal(EINVAL, install_target(XT_RTRIE_ANSWER_NULL, ~0U, 0), "nor a TTL that is too long");
	equal(EINVAL, install_target(XT_RTRIE_ANSWER_NULL, 0, 1), "nor a reserved byte");
	return 0;
}
