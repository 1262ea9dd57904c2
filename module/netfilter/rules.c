// SPDX-License-Identifier: GPL-2.0
/* How a rule comes by its table, and what it says if it cannot. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/capability.h>
#include <linux/err.h>
#include <linux/string.h>
#include <linux/user_namespace.h>
#include <net/net_namespace.h>

#include "netfilter/rules.h"

int xt_rtrie_refuse_malformed(void)
{
	pr_info_ratelimited("a rule is malformed, or has an option that this module lacks\n");
	return -EINVAL;
}

bool xt_rtrie_is_name(const char name[RTRIE_NAME_SIZE])
{
	size_t len = strnlen(name, RTRIE_NAME_SIZE);

	return len < RTRIE_NAME_SIZE && !memchr_inv(name + len, 0, RTRIE_NAME_SIZE - len);
}

/*
 * The machine's own firewall is never a container's: the legacy back end checks every
 * rule again at each change, and tools that make changes often have CAP_NET_ADMIN alone.
 */
bool xt_rtrie_in_container(const struct net *net)
{
	if (net_eq(net, &init_net))
		return false;
	return net->user_ns != &init_user_ns || !ns_capable_noaudit(net->user_ns, CAP_SYS_ADMIN);
}

/* As rtrie_table_pin(), for a domain table. */
struct rtrie *xt_rtrie_pin(const char *name, unsigned int flags)
{
	struct rtrie *trie = rtrie_table_pin(name, RTRIE_KIND_DOMAIN, flags);
	const char *why = "does not exist";

	if (!IS_ERR(trie))
		return trie;
	if (PTR_ERR(trie) == -EPERM)
		why = "is not public, so a container cannot use it";
	else if (PTR_ERR(trie) == -EPROTOTYPE)
		why = "is not a domain table";
	else if (PTR_ERR(trie) == -EOPNOTSUPP)
		why = "was not created with --learn";
	pr_info_ratelimited("table '%*pE' %s\n", (int)strlen(name), name, why);

	/* iptables has its own reading of most errors. For EINVAL it points to the log. */
	return PTR_ERR(trie) == -EPERM ? trie : ERR_PTR(-EINVAL);
}
