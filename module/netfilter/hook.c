// SPDX-License-Identifier: GPL-2.0
/*
 * The module's own netfilter hook, which blocks DNS queries without any firewall rule.
 *
 * It is registered only in the chains that its settings name, so while it is off no packet
 * meets it. Like a rule, it pins its tables and holds the module while it is on.
 */
#include <linux/ipv6.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/netfilter_ipv4.h>
#include <linux/percpu.h>
#include <linux/slab.h>
#include <linux/timekeeping.h>
#include <net/ip.h>
#include <net/netns/generic.h>

#include "netfilter/hook.h"

/* After every filter, so that what the firewall drops gets no answer; but before IPVS and SNAT. */
#define HOOK_PRIORITY (NF_IP_PRI_NAT_SRC - 3)

struct counters {
	u64 seen;
	u64 blocked;
};

/**
 * struct hook - the hook of one network namespace
 * @settings: What it does, or NULL while it is off.
 * @counters: What it has done since it was turned on.
 * @paused_until: The boot time at which a pause ends, or 0.
 * @ops: Its registration in each chain.
 */
struct hook {
	struct settings __rcu *settings;
	struct counters __percpu *counters;
	atomic64_t paused_until;
	struct nf_hook_ops ops[NF_INET_NUMHOOKS];
};

/* Held for all that is not the packet path, in every namespace. */
static DEFINE_MUTEX(hooks_lock);
static unsigned int hook_net_id __read_mostly;

static bool names_device(const struct settings *settings, const struct net_device *dev)
{
	const struct interface *interface = settings->interfaces;

	for (; dev && interface < settings->interfaces + settings->nr_interfaces; interface++)
		if (!strncmp(dev->name, interface->name, interface->len))
			return true;
	return false;
}

/* In a VRF the device is the VRF by now, and the member that it came in on counts too. */
static bool is_from_client(const struct settings *settings, const struct query *query)
{
	const struct nf_hook_state *state = query->state;
	int member;

	if (!settings->nr_interfaces || !state->in || names_device(settings, state->in))
		return true;
	if (!netif_is_l3_master(state->in))
		return false;
	member = query_is_ipv6(query) ? inet6_sdif(query->skb) : inet_sdif(query->skb);
	return names_device(settings, dev_get_by_index_rcu(state->net, member));
}

static u64 pause_left(struct hook *hook)
{
	u64 until = atomic64_read(&hook->paused_until), now;

	if (!until)
		return 0;
	now = ktime_get_boottime_ns();
	if (now < until)
		return until - now;
	/* This spares later queries the clock. */
	atomic64_cmpxchg_relaxed(&hook->paused_until, until, 0);
	return 0;
}

/* Nearly every packet is no query, and shows that without a walk through its headers. */
static bool is_plainly_other(const struct settings *settings, const struct sk_buff *skb, bool ipv6)
{
	u8 protocol = ipv6 ? ipv6_hdr(skb)->nexthdr : ip_hdr(skb)->protocol;
	int at = skb_network_offset(skb) + (ipv6 ? sizeof(struct ipv6hdr) : ip_hdrlen(skb));
	const __be16 *ports;

	if (protocol != IPPROTO_UDP && protocol != IPPROTO_TCP)
		return !ipv6;
	if (at + 2 * sizeof(*ports) > skb_headlen(skb))
		return false;
	ports = (const __be16 *)(skb->data + at);
	return !test_bit(ntohs(ports[1]), settings->ports);
}

static noinline unsigned int read_packet(struct hook *hook, const struct settings *settings,
					 struct sk_buff *skb, const struct nf_hook_state *state)
{
	static const struct policy only_read;
	unsigned int verdict;
	struct query query;

	query_init(&query, skb, state);
	if (query.payload.port == PORT_UNKNOWN || !test_bit(query.payload.port, settings->ports) ||
	    !is_from_client(settings, &query))
		return NF_ACCEPT;

	verdict = xt_rtrie_block(&query, pause_left(hook) ? &only_read : &settings->policy);
	this_cpu_add(hook->counters->seen, query.seen);
	if (verdict != NF_ACCEPT)
		this_cpu_add(hook->counters->blocked, query.blocked);
	return verdict;
}

static unsigned int hook_packet(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	struct hook *hook = priv;
	const struct settings *settings = rcu_dereference(hook->settings);

	if (!settings || !(settings->chains & BIT(state->hook)) ||
	    is_plainly_other(settings, skb, state->pf == NFPROTO_IPV6))
		return NF_ACCEPT;
	return read_packet(hook, settings, skb, state);
}

static struct settings *settings_of(const struct hook *hook)
{
	return rcu_dereference_protected(hook->settings, lockdep_is_held(&hooks_lock));
}

static void leave_chains(struct net *net, struct hook *hook, unsigned long chains)
{
	unsigned int chain;

	for_each_set_bit(chain, &chains, NF_INET_NUMHOOKS)
		nf_unregister_net_hook(net, &hook->ops[chain]);
}

static int enter_chains(struct net *net, struct hook *hook, unsigned long chains)
{
	unsigned int chain;

	for_each_set_bit(chain, &chains, NF_INET_NUMHOOKS) {
		int err = nf_register_net_hook(net, &hook->ops[chain]);

		if (err) {
			leave_chains(net, hook, chains & (BIT(chain) - 1));
			return err;
		}
	}
	return 0;
}

/* @settings may be NULL, and so may its tables. */
void xt_rtrie_free_settings(struct settings *settings)
{
	if (!settings)
		return;
	rtrie_table_unpin(settings->policy.listed);
	rtrie_table_unpin(settings->policy.passed);
	rtrie_table_unpin(settings->policy.counts);
	kvfree(settings);
}

/*
 * Put @new, or NULL, in the place of the settings. New chains are entered before and old ones
 * left after, so every packet meets either all of the old settings or all of the new.
 */
static int replace_settings(struct net *net, struct hook *hook, struct settings *new)
{
	struct settings *old = settings_of(hook);
	u32 before = old ? old->chains : 0, after = new ? new->chains : 0;
	int err = enter_chains(net, hook, after & ~before);

	if (!err) {
		/* Plain RCU publication of what never changes. Litmus: none. */
		rcu_assign_pointer(hook->settings, new);
		leave_chains(net, hook, before & ~after);
	}
	/* Wait for the packets that are in the hook, even after a failure. */
	synchronize_net();
	if (!err)
		xt_rtrie_free_settings(old);
	return err;
}

static int turn_on(struct net *net, struct hook *hook, struct settings *settings)
{
	int err;

	if (!try_module_get(THIS_MODULE))
		return -ENODEV;
	atomic64_set(&hook->paused_until, 0);
	hook->counters = alloc_percpu_gfp(struct counters, GFP_KERNEL_ACCOUNT);
	err = hook->counters ? replace_settings(net, hook, settings) : -ENOMEM;
	if (err) {
		free_percpu(hook->counters);
		module_put(THIS_MODULE);
	}
	return err;
}

/* Turn the hook of @net on, or change it. After a success @settings belongs to the hook. */
int xt_rtrie_hook_set(struct net *net, struct settings *settings)
{
	struct hook *hook = net_generic(net, hook_net_id);
	int err;

	mutex_lock(&hooks_lock);
	if (settings_of(hook))
		err = replace_settings(net, hook, settings);
	else
		err = turn_on(net, hook, settings);
	mutex_unlock(&hooks_lock);
	return err;
}

/* Returns the hook of @net with hooks_lock held, or NULL if it is off. */
static struct hook *lock_hook(struct net *net)
{
	struct hook *hook = net_generic(net, hook_net_id);

	mutex_lock(&hooks_lock);
	if (settings_of(hook))
		return hook;
	mutex_unlock(&hooks_lock);
	return NULL;
}

int xt_rtrie_hook_del(struct net *net)
{
	struct hook *hook = lock_hook(net);

	if (!hook)
		return -ENOENT;
	replace_settings(net, hook, NULL);
	free_percpu(hook->counters);
	mutex_unlock(&hooks_lock);

	/* Unloading waits for both of our callers: a netlink request, and a namespace's end. */
	module_put(THIS_MODULE);
	return 0;
}

int xt_rtrie_hook_pause(struct net *net, u64 time)
{
	struct hook *hook = lock_hook(net);

	if (!hook)
		return -ENOENT;
	atomic64_set(&hook->paused_until, time ? ktime_get_boottime_ns() + time : 0);
	mutex_unlock(&hooks_lock);
	return 0;
}

int xt_rtrie_hook_status(struct net *net, struct hook_status *status)
{
	struct hook *hook = lock_hook(net);
	int cpu;

	if (!hook)
		return -ENOENT;
	*status = (struct hook_status){ .pause = pause_left(hook) };
	for_each_possible_cpu(cpu) {
		status->blocked += READ_ONCE(per_cpu_ptr(hook->counters, cpu)->blocked);
		status->seen += READ_ONCE(per_cpu_ptr(hook->counters, cpu)->seen);
	}
	mutex_unlock(&hooks_lock);
	return 0;
}

static int __net_init hook_net_init(struct net *net)
{
	struct hook *hook = net_generic(net, hook_net_id);
	unsigned int chain;

	for (chain = 0; chain < NF_INET_NUMHOOKS; chain++)
		hook->ops[chain] = (struct nf_hook_ops){
			.hook = hook_packet,
			.priv = hook,
			.pf = NFPROTO_INET,
			.hooknum = chain,
			.priority = HOOK_PRIORITY,
		};
	return 0;
}

static void __net_exit hook_net_exit(struct net *net)
{
	xt_rtrie_hook_del(net);
}

static struct pernet_operations hook_net_ops = {
	.init	= hook_net_init,
	.exit	= hook_net_exit,
	.id	= &hook_net_id,
	.size	= sizeof(struct hook),
};

int __init xt_rtrie_hook_init(void)
{
	return register_pernet_subsys(&hook_net_ops);
}

void xt_rtrie_hook_exit(void)
{
	unregister_pernet_subsys(&hook_net_ops);
}
