// SPDX-License-Identifier: GPL-2.0
/*
 * A call from each type of program that docs/bpf.md names and kfuncs.bpf.c lacks. The names
 * say whether Linux 6.12 allows it.
 */
#include <linux/bpf.h>
#include <rtrie.bpf.h>

static __always_inline int call(void)
{
	bpf_rtrie_generation(1);
	return 0;
}

SEC("fexit/security_file_open")
int may_fexit(void *ctx)
{
	return call();
}

SEC("fmod_ret/security_file_open")
int may_fmod_ret(void *ctx)
{
	return call();
}

SEC("iter/task")
int may_iter(void *ctx)
{
	return call();
}

SEC("tracepoint")
int may_tracepoint(void *ctx)
{
	return call();
}

SEC("perf_event")
int may_perf_event(void *ctx)
{
	return call();
}

SEC("uprobe")
int may_uprobe(void *ctx)
{
	return call();
}

SEC("raw_tp")
int may_not_raw_tp(void *ctx)
{
	return call();
}

SEC("socket")
int may_not_socket(void *ctx)
{
	return call();
}

SEC("sockops")
int may_not_sockops(void *ctx)
{
	return call();
}

SEC("sk_msg")
int may_not_sk_msg(void *ctx)
{
	return call();
}

SEC("sk_lookup")
int may_not_sk_lookup(void *ctx)
{
	return call();
}

SEC("sk_reuseport")
int may_not_sk_reuseport(void *ctx)
{
	return call();
}

SEC("flow_dissector")
int may_not_flow_dissector(void *ctx)
{
	return call();
}

SEC("lwt_in")
int may_not_lwt_in(void *ctx)
{
	return call();
}

char LICENSE[] SEC("license") = "GPL";
