// SPDX-License-Identifier: GPL-2.0
/* The generic netlink family through which the hook is set up: see rtrie_hook.h. */
#include <linux/err.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <uapi/linux/netfilter/rtrie_hook.h>
#include <uapi/linux/netfilter/xt_rtrie.h>

#include "netfilter/hook.h"
#include "netfilter/netlink.h"
#include "netfilter/rules.h"

#define TABLE_NAME { .type = NLA_NUL_STRING, .len = RTRIE_NAME_SIZE - 1 }

static const struct nla_policy set_policy[] = {
	[RTRIE_HOOK_A_TABLE]		= TABLE_NAME,
	[RTRIE_HOOK_A_PASS_TABLE]	= TABLE_NAME,
	[RTRIE_HOOK_A_COUNT_TABLE]	= TABLE_NAME,
	[RTRIE_HOOK_A_CHAINS]		= NLA_POLICY_MASK(NLA_U32, HOOK_CHAINS),
	[RTRIE_HOOK_A_INTERFACE]	= { .type = NLA_NUL_STRING, .len = IFNAMSIZ - 1 },
	[RTRIE_HOOK_A_PORTS]		= NLA_POLICY_MIN_LEN(sizeof(u16)),
	[RTRIE_HOOK_A_ANSWER]		= NLA_POLICY_RANGE(NLA_U8, XT_RTRIE_ANSWER_NXDOMAIN,
							   XT_RTRIE_ANSWER_NULL),
	[RTRIE_HOOK_A_TTL]		= NLA_POLICY_MASK(NLA_U32, XT_RTRIE_TTL_MAX),
};

static const struct nla_policy pause_policy[] = {
	[RTRIE_HOOK_A_PAUSE]		= { .type = NLA_U64 },
};

static int refuse(struct genl_info *info, enum rtrie_hook_attribute type)
{
	NL_SET_ERR_MSG_ATTR(info->extack, info->attrs[type], "a value is out of range");
	return -EINVAL;
}

/* Whoever has opened the socket must have the right as well as whoever writes to it. */
static bool is_contained(const struct sk_buff *request, const struct net *net)
{
	return xt_rtrie_in_container(net) ||
	       (!net_eq(net, &init_net) && !netlink_capable(request, CAP_SYS_ADMIN));
}

/* Pin the table that an attribute names, if the request has it. */
static int pin(struct genl_info *info, enum rtrie_hook_attribute type, unsigned int flags,
	       struct rtrie **table)
{
	struct rtrie *trie;

	if (!info->attrs[type])
		return 0;
	trie = rtrie_table_pin(nla_data(info->attrs[type]), RTRIE_KIND_DOMAIN, flags);
	if (IS_ERR(trie)) {
		NL_SET_ERR_MSG_ATTR(info->extack, info->attrs[type], "the table cannot be used");
		return PTR_ERR(trie);
	}
	*table = trie;
	return 0;
}

static int read_policy(struct policy *policy, struct sk_buff *request, struct genl_info *info)
{
	unsigned int flags;

	policy->answer = nla_get_u8(info->attrs[RTRIE_HOOK_A_ANSWER]);
	policy->ttl = nla_get_u32(info->attrs[RTRIE_HOOK_A_TTL]);
	/* Whoever sets up a hook can learn from it what the tables hold. */
	policy->public_only = is_contained(request, genl_info_net(info));
	if (policy->public_only && info->attrs[RTRIE_HOOK_A_COUNT_TABLE]) {
		GENL_SET_ERR_MSG(info, "a container cannot write to a table");
		return -EPERM;
	}

	flags = policy->public_only ? RTRIE_TABLE_PUBLIC : 0;
	return pin(info, RTRIE_HOOK_A_TABLE, flags, &policy->listed) ?:
	       pin(info, RTRIE_HOOK_A_PASS_TABLE, flags, &policy->passed) ?:
	       pin(info, RTRIE_HOOK_A_COUNT_TABLE, RTRIE_TABLE_LEARN, &policy->counts);
}

/* Returns how many the request has. They go to @interfaces, unless that is NULL. */
static unsigned int read_interfaces(struct interface *interfaces, const struct genl_info *info)
{
	const struct nlattr *attr;
	unsigned int count = 0;
	int rest;

	nlmsg_for_each_attr(attr, info->nlhdr, GENL_HDRLEN, rest) {
		if (nla_type(attr) != RTRIE_HOOK_A_INTERFACE)
			continue;
		if (interfaces) {
			char *name = interfaces[count].name;
			size_t len;

			nla_strscpy(name, attr, IFNAMSIZ);
			len = strlen(name);
			interfaces[count].len = len && name[len - 1] == '+' ? len - 1 : len + 1;
		}
		count++;
	}
	return count;
}

static int set_hook(struct sk_buff *request, struct genl_info *info)
{
	const struct nlattr *ports = info->attrs[RTRIE_HOOK_A_PORTS];
	struct settings *settings;
	size_t size;
	int i, err;

	if (GENL_REQ_ATTR_CHECK(info, RTRIE_HOOK_A_TABLE) ||
	    GENL_REQ_ATTR_CHECK(info, RTRIE_HOOK_A_CHAINS) ||
	    GENL_REQ_ATTR_CHECK(info, RTRIE_HOOK_A_PORTS) ||
	    GENL_REQ_ATTR_CHECK(info, RTRIE_HOOK_A_ANSWER) ||
	    GENL_REQ_ATTR_CHECK(info, RTRIE_HOOK_A_TTL))
		return -EINVAL;
	if (!nla_get_u32(info->attrs[RTRIE_HOOK_A_CHAINS]))
		return refuse(info, RTRIE_HOOK_A_CHAINS);
	if (nla_len(ports) % sizeof(u16))
		return refuse(info, RTRIE_HOOK_A_PORTS);

	size = struct_size(settings, interfaces, read_interfaces(NULL, info));
	settings = kvzalloc(size, GFP_KERNEL_ACCOUNT | __GFP_NOWARN);
	if (!settings)
		return -ENOMEM;
	settings->chains = nla_get_u32(info->attrs[RTRIE_HOOK_A_CHAINS]);
	settings->nr_interfaces = read_interfaces(settings->interfaces, info);
	for (i = 0; i < nla_len(ports) / sizeof(u16); i++)
		__set_bit(((const u16 *)nla_data(ports))[i], settings->ports);

	err = read_policy(&settings->policy, request, info) ?:
	      xt_rtrie_hook_set(genl_info_net(info), settings);
	if (err)
		xt_rtrie_free_settings(settings);
	return err;
}

static int del_hook(struct sk_buff *request, struct genl_info *info)
{
	return xt_rtrie_hook_del(genl_info_net(info));
}

static int pause_hook(struct sk_buff *request, struct genl_info *info)
{
	u64 time;

	if (GENL_REQ_ATTR_CHECK(info, RTRIE_HOOK_A_PAUSE))
		return -EINVAL;
	time = nla_get_u64(info->attrs[RTRIE_HOOK_A_PAUSE]);
	if (time > RTRIE_TIMEOUT_MAX)
		return refuse(info, RTRIE_HOOK_A_PAUSE);
	return xt_rtrie_hook_pause(genl_info_net(info), time);
}

static int get_hook(struct sk_buff *request, struct genl_info *info)
{
	struct hook_status status;
	struct sk_buff *reply;
	void *header;
	int err;

	err = xt_rtrie_hook_status(genl_info_net(info), &status);
	if (err)
		return err;
	reply = genlmsg_new(3 * nla_total_size_64bit(sizeof(u64)), GFP_KERNEL);
	if (!reply)
		return -ENOMEM;
	header = genlmsg_put_reply(reply, info, &xt_rtrie_family, 0, RTRIE_HOOK_CMD_GET);
	if (!header ||
	    nla_put_u64_64bit(reply, RTRIE_HOOK_A_PAUSE, status.pause, RTRIE_HOOK_A_PAD) ||
	    nla_put_u64_64bit(reply, RTRIE_HOOK_A_SEEN, status.seen, RTRIE_HOOK_A_PAD) ||
	    nla_put_u64_64bit(reply, RTRIE_HOOK_A_BLOCKED, status.blocked, RTRIE_HOOK_A_PAD)) {
		nlmsg_free(reply);
		return -EMSGSIZE;
	}
	genlmsg_end(reply, header);
	return genlmsg_reply(reply, info);
}

/* Like a rule, each takes CAP_NET_ADMIN over the namespace. With no policy, no attribute fits. */
static const struct genl_ops commands[] = {
	{
		.cmd		= RTRIE_HOOK_CMD_SET,
		.doit		= set_hook,
		.policy		= set_policy,
		.maxattr	= ARRAY_SIZE(set_policy) - 1,
		.flags		= GENL_UNS_ADMIN_PERM,
	}, {
		.cmd		= RTRIE_HOOK_CMD_DEL,
		.doit		= del_hook,
		.flags		= GENL_UNS_ADMIN_PERM,
	}, {
		.cmd		= RTRIE_HOOK_CMD_GET,
		.doit		= get_hook,
		.flags		= GENL_UNS_ADMIN_PERM,
	}, {
		.cmd		= RTRIE_HOOK_CMD_PAUSE,
		.doit		= pause_hook,
		.policy		= pause_policy,
		.maxattr	= ARRAY_SIZE(pause_policy) - 1,
		.flags		= GENL_UNS_ADMIN_PERM,
	},
};

struct genl_family xt_rtrie_family __ro_after_init = {
	.name		= RTRIE_HOOK_FAMILY,
	.version	= RTRIE_HOOK_VERSION,
	.netnsok	= true,
	.parallel_ops	= true,
	.ops		= commands,
	.n_ops		= ARRAY_SIZE(commands),
	.module		= THIS_MODULE,
};
