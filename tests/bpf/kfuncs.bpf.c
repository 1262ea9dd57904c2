// SPDX-License-Identifier: GPL-2.0
/* A program of each type that may call the kfuncs. */
#include <linux/bpf.h>
#include <linux/errno.h>
#include <rtrie.bpf.h>

/* This also includes <linux/rtrie.h>: the build fails if their constants differ. */
#include "question.h"

#define CGROUP_ALLOW 1

struct question question;
struct tally tally;

static __always_inline void answer_by_name(const char *name, const void *key, __u64 len)
{
	struct answer *lookup = &question.lookup_by_name, *longest = &question.longest_by_name;

	lookup->ret = bpf_rtrie_lookup_by_name(name, key, len, &lookup->value);
	longest->ret = bpf_rtrie_longest_by_name(name, key, len, &longest->value);
}

/* Returns 0, to suit most callers. */
static __always_inline int answer(enum caller caller, const void *key, __u64 max_len)
{
	__u64 len = question.len;

	if (question.caller != caller || len > max_len)
		return 0;
	question.caller = NOBODY;
	question.lookup.ret = bpf_rtrie_lookup(question.table_id, key, len, &question.lookup.value);
	question.longest.ret = bpf_rtrie_longest(question.table_id, key, len,
						 &question.longest.value);
	/* The verifier follows each turn by itself, and so sees a constant name. */
	for (__u64 name = 0; name < NAMES; name++) {
		const char *constant = names[name];

		barrier_var(constant);
		if (name == question.name)
			answer_by_name(constant, key, len);
	}
	return 0;
}

static __always_inline int answer_from_map(enum caller caller)
{
	return answer(caller, question.key, sizeof(question.key));
}

static __always_inline int answer_in_task(enum caller caller)
{
	return bpf_get_current_pid_tgid() >> 32 == question.pid ? answer_from_map(caller) : 0;
}

static __always_inline int answer_from_packet(enum caller caller, long data, long end)
{
	const void *key = (void *)data;

	return key + SHORT_KEY_MAX <= (void *)end ? answer(caller, key, SHORT_KEY_MAX) : 0;
}

SEC("lsm/file_open")
int in_lsm(void *ctx)
{
	return answer_in_task(FROM_LSM);
}

SEC("lsm.s/file_open")
int in_sleepable_lsm(void *ctx)
{
	return answer_in_task(FROM_SLEEPABLE_LSM);
}

SEC("fentry/security_file_open")
int in_fentry(void *ctx)
{
	return answer_in_task(FROM_FENTRY);
}

SEC("tp_btf/sys_enter")
int in_tracepoint(void *ctx)
{
	return answer_in_task(FROM_TRACEPOINT);
}

SEC("kprobe/vfs_open")
int in_kprobe(void *ctx)
{
	return answer_in_task(FROM_KPROBE);
}

/* The kfuncs call the very function that this traces. */
SEC("fentry/rtrie_lookup")
int in_search(void *ctx)
{
	return answer_in_task(FROM_SEARCH);
}

/* The traced task holds the mutex of the table that is asked. */
SEC("fentry/rtrie_core_insert")
int in_update(void *ctx)
{
	return answer_in_task(FROM_UPDATE);
}

SEC("tc")
int in_tc(struct __sk_buff *skb)
{
	answer_from_packet(FROM_TC_PACKET, skb->data, skb->data_end);
	return answer_from_map(FROM_TC);
}

SEC("xdp")
int in_xdp(struct xdp_md *ctx)
{
	__u8 key[SHORT_KEY_MAX];

	__builtin_memcpy(key, question.key, sizeof(key));
	answer_from_packet(FROM_XDP_PACKET, ctx->data, ctx->data_end);
	answer(FROM_STACK, key, sizeof(key));
	return answer_from_map(FROM_XDP);
}

SEC("action")
int in_action(void *ctx)
{
	return answer_from_map(FROM_ACTION);
}

SEC("sk_skb/stream_verdict")
int in_sk_skb(void *ctx)
{
	answer_from_map(FROM_SK_SKB);
	return SK_PASS;
}

SEC("syscall")
int in_syscall(void *ctx)
{
	return answer_from_map(FROM_SYSCALL);
}

SEC("netfilter")
int in_netfilter(void *ctx)
{
	return answer_from_map(FROM_NETFILTER);
}

SEC("cgroup_skb/egress")
int in_cgroup_skb(void *ctx)
{
	answer_from_map(FROM_CGROUP_SKB);
	return CGROUP_ALLOW;
}

SEC("cgroup/sock_create")
int in_cgroup_sock(void *ctx)
{
	answer_from_map(FROM_CGROUP_SOCK);
	return CGROUP_ALLOW;
}

SEC("cgroup/connect4")
int in_cgroup_sock_addr(void *ctx)
{
	answer_from_map(FROM_CGROUP_SOCK_ADDR);
	return CGROUP_ALLOW;
}

SEC("cgroup/setsockopt")
int in_cgroup_sockopt(void *ctx)
{
	answer_from_map(FROM_CGROUP_SOCKOPT);
	return CGROUP_ALLOW;
}

SEC("cgroup/dev")
int in_cgroup_device(void *ctx)
{
	answer_from_map(FROM_CGROUP_DEVICE);
	return CGROUP_ALLOW;
}

SEC("cgroup/sysctl")
int in_cgroup_sysctl(void *ctx)
{
	answer_from_map(FROM_CGROUP_SYSCTL);
	return CGROUP_ALLOW;
}

SEC("lsm_cgroup/socket_listen")
int in_cgroup_lsm(void *ctx)
{
	answer_from_map(FROM_CGROUP_LSM);
	return CGROUP_ALLOW;
}

SEC("struct_ops/in_struct_ops")
void in_struct_ops(void *ctx)
{
	answer_from_map(FROM_STRUCT_OPS);
}

SEC("struct_ops/undo_cwnd")
__u32 undo_cwnd(void *ctx)
{
	return 10;
}

SEC("struct_ops/ssthresh")
__u32 ssthresh(void *ctx)
{
	return 10;
}

SEC("struct_ops/cong_avoid")
void cong_avoid(void *ctx)
{
}

/* The members that TCP insists on, and init. libbpf matches them by name. */
struct tcp_congestion_ops {
	void (*init)(void *sk);
	__u32 (*undo_cwnd)(void *sk);
	__u32 (*ssthresh)(void *sk);
	void (*cong_avoid)(void *sk);
	char name[16];
};

SEC(".struct_ops")
struct tcp_congestion_ops congestion = {
	.init = in_struct_ops,
	.undo_cwnd = undo_cwnd,
	.ssthresh = ssthresh,
	.cong_avoid = cong_avoid,
	.name = CONGESTION_NAME,
};

struct {
	__uint(type, BPF_MAP_TYPE_SOCKMAP);
	__uint(max_entries, 1);
	__type(key, int);
	__type(value, int);
} sockets SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__uint(max_entries, 1);
	__type(key, int);
	__type(value, __u64);
} empty SEC(".maps");

struct answer null_key, null_empty_key, null_value, untested_value, key_as_value;
struct answer null_key_by_name, nulls_by_name;

SEC("xdp")
int odd_pointers(struct xdp_md *ctx)
{
	__u64 id = question.table_id;
	int zero = 0;

	null_key.value = POISON;
	null_key.ret = bpf_rtrie_lookup(id, bpf_map_lookup_elem(&empty, &zero), 8, &null_key.value);
	null_empty_key.ret = bpf_rtrie_lookup(id, NULL, 0, &null_empty_key.value);
	null_value.ret = bpf_rtrie_longest(id, question.key, 4, NULL);
	untested_value.ret = bpf_rtrie_longest(id, question.key, 4,
					       bpf_map_lookup_elem(&empty, &zero));

	__builtin_memcpy(&key_as_value.value, question.key, 8);
	key_as_value.ret = bpf_rtrie_longest(id, &key_as_value.value, 8, &key_as_value.value);

	null_key_by_name.value = POISON;
	null_key_by_name.ret = bpf_rtrie_lookup_by_name("odd", bpf_map_lookup_elem(&empty, &zero),
							8, &null_key_by_name.value);
	nulls_by_name.ret = bpf_rtrie_longest_by_name("odd", NULL, 0, NULL);
	return 0;
}

/* One more than is ever offered, to show that the kfunc stays within its room. */
struct bpf_rtrie_cover covers[COVERS_MAX + 1], covers_by_name[COVERS_MAX + 1];
int covered, covered_by_name, covered_in_null;
__u64 generation, generation_by_name;
__u32 covers_size;

SEC("xdp")
int ask_for_covers(struct xdp_md *ctx)
{
	__u64 id = question.table_id, len = question.len, size = covers_size;
	int zero = 0;

	if (len > sizeof(question.key) || size > COVERS_MAX * sizeof(*covers))
		return 0;
	covered = bpf_rtrie_covering(id, question.key, len, covers, size);
	covered_by_name = bpf_rtrie_covering_by_name("rights", question.key, len, covers_by_name,
						     size);
	covered_in_null = bpf_rtrie_covering(id, question.key, len,
					     bpf_map_lookup_elem(&empty, &zero), 8);
	generation = bpf_rtrie_generation(id);
	generation_by_name = bpf_rtrie_generation_by_name("rights");
	return 0;
}

static __always_inline int count(int ret, __u64 value, __u64 id)
{
	if (ret == -ENODEV)
		tally.gone++;
	else if (ret)
		tally.missed++;
	else if (value == id)
		tally.own++;
	else
		tally.foreign++;
	return XDP_PASS;
}

SEC("xdp")
int count_by_id(struct xdp_md *ctx)
{
	__u64 value, id = question.table_id;
	char key = 'k';
	int ret = bpf_rtrie_lookup(id, &key, 1, &value);

	return count(ret, value, id);
}

SEC("xdp")
int count_by_name(struct xdp_md *ctx)
{
	__u64 value, id = question.table_id;
	char key = 'k';
	int ret = bpf_rtrie_lookup_by_name(names[BRIEF], &key, 1, &value);

	return count(ret, value, id);
}

char LICENSE[] SEC("license") = "GPL";
