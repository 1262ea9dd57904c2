/* SPDX-License-Identifier: GPL-2.0 */
/* Loading and attaching the programs of kfuncs.bpf.c, and making each of them run. */
#ifndef CALLERS_H
#define CALLERS_H

#include <bpf/bpf.h>
#include <librtrie.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <unistd.h>

#include "check.h"
#include "question.h"

/* The skeleton uses the types of question.h, and this one of rtrie.bpf.h. */
#define bpf_rtrie_cover rtrie_cover
#include "kfuncs.skel.h"

/* Debian 12's headers and libbpf are older than netfilter programs. */
#define NETFILTER_PROG_TYPE	32
#define NETFILTER_ATTACH_TYPE	45

static const char * const callers[CALLERS] = {
	[FROM_LSM] = "an LSM program",
	[FROM_SLEEPABLE_LSM] = "a sleepable LSM program",
	[FROM_FENTRY] = "an fentry program",
	[FROM_TRACEPOINT] = "a tracepoint program",
	[FROM_KPROBE] = "a kprobe program",
	[FROM_XDP] = "an XDP program",
	[FROM_TC] = "a tc program",
	[FROM_ACTION] = "a tc action",
	[FROM_SK_SKB] = "an sk_skb program",
	[FROM_SYSCALL] = "a syscall program",
	[FROM_NETFILTER] = "a netfilter program",
	[FROM_STRUCT_OPS] = "a struct_ops program",
	[FROM_CGROUP_SKB] = "a cgroup's packet program",
	[FROM_CGROUP_SOCK] = "a cgroup's socket program",
	[FROM_CGROUP_SOCK_ADDR] = "a cgroup's connect program",
	[FROM_CGROUP_SOCKOPT] = "a cgroup's socket option program",
	[FROM_CGROUP_DEVICE] = "a cgroup's device program",
	[FROM_CGROUP_SYSCTL] = "a cgroup's sysctl program",
	[FROM_CGROUP_LSM] = "a cgroup's LSM program",
	[FROM_XDP_PACKET] = "an XDP program, with keys in the packet,",
	[FROM_TC_PACKET] = "a tc program, with keys in the packet,",
	[FROM_STACK] = "a program with keys on the stack",
	[FROM_SEARCH] = "a program that traces rtrie's own lookup",
	[FROM_UPDATE] = "a program that traces an update of the table",
};

static struct kfuncs_bpf *bpf;
static struct bpf_link *congestion;

static void load_callers(void)
{
	bpf = kfuncs_bpf__open();
	if (!bpf)
		err(1, "cannot open the programs");
	must(bpf_program__set_type(bpf->progs.in_netfilter, NETFILTER_PROG_TYPE));
	must(bpf_program__set_expected_attach_type(bpf->progs.in_netfilter, NETFILTER_ATTACH_TYPE));
	must(kfuncs_bpf__load(bpf));
}

static struct bpf_link *must_link(struct bpf_link *link)
{
	if (!link)
		err(1, "cannot attach a program");
	return link;
}

static void attach_callers(void)
{
	int root = must(open("/sys/fs/cgroup", O_RDONLY));
	struct bpf_program *program;

	/*
	 * These links last until the process ends. The skeleton is not asked, since only from
	 * libbpf 1.5 on does it attach the congestion control too.
	 */
	bpf_object__for_each_program(program, bpf->obj) {
		if (strstr(bpf_program__section_name(program), "cgroup"))
			must_link(bpf_program__attach_cgroup(program, root));
		else if (!bpf_program__attach(program) && errno != EOPNOTSUPP)
			err(1, "cannot attach %s", bpf_program__name(program));
	}
	close(root);
	must(bpf_prog_attach(bpf_program__fd(bpf->progs.in_sk_skb), bpf_map__fd(bpf->maps.sockets),
			     BPF_SK_SKB_STREAM_VERDICT, 0));
	congestion = must_link(bpf_map__attach_struct_ops(bpf->maps.congestion));
}

/* A congestion control would stay registered after the process. */
static void unload_callers(void)
{
	must(bpf_link__destroy(congestion));
	kfuncs_bpf__destroy(bpf);
}

/* The packet is the question's key. */
static void test_run(const struct bpf_program *program, int times)
{
	LIBBPF_OPTS(bpf_test_run_opts, test, .data_in = bpf->bss->question.key,
		    .data_size_in = SHORT_KEY_MAX, .repeat = times);

	must(bpf_prog_test_run_opts(bpf_program__fd(program), &test));
}

/* Send a byte over a new TCP connection, which passes every hook on sockets. */
static void converse(void)
{
	struct sockaddr_in address = {
		.sin_family = AF_INET,
		.sin_addr.s_addr = htonl(INADDR_LOOPBACK),
	};
	int listener = must(socket(AF_INET, SOCK_STREAM, 0));
	int client = must(socket(AF_INET, SOCK_STREAM, 0));
	socklen_t size = sizeof(address);
	int server, zero = 0;
	char byte = 0;

	must(bind(listener, &address, size));
	must(getsockname(listener, &address, &size));
	must(listen(listener, 1));
	must(setsockopt(client, IPPROTO_TCP, TCP_CONGESTION, CONGESTION_NAME,
			strlen(CONGESTION_NAME)));
	must(connect(client, &address, size));
	server = must(accept(listener, NULL, NULL));
	must(bpf_map_update_elem(bpf_map__fd(bpf->maps.sockets), &zero, &server, BPF_ANY));
	must(write(client, &byte, 1));
	must(read(server, &byte, 1));

	/* A reset leaves no socket behind to hold the congestion control, and so the module. */
	must(setsockopt(client, SOL_SOCKET, SO_LINGER, &(struct linger){ .l_onoff = 1 },
			sizeof(struct linger)));
	close(client);
	close(server);
	close(listener);
}

static void read_byte(const char *path)
{
	int file = must(open(path, O_RDONLY));
	char byte;

	must(read(file, &byte, 1));
	close(file);
}

/* Make @caller run. @table is a descriptor of the table that is traced. */
static void provoke(enum caller caller, int table)
{
	LIBBPF_OPTS(bpf_test_run_opts, no_packet);

	switch (caller) {
	case FROM_XDP:
	case FROM_XDP_PACKET:
	case FROM_STACK:
		test_run(bpf->progs.in_xdp, 1);
		break;
	case FROM_TC:
	case FROM_TC_PACKET:
		test_run(bpf->progs.in_tc, 1);
		break;
	case FROM_ACTION:
		test_run(bpf->progs.in_action, 1);
		break;
	case FROM_NETFILTER:
		test_run(bpf->progs.in_netfilter, 1);
		break;
	case FROM_SYSCALL:
		must(bpf_prog_test_run_opts(bpf_program__fd(bpf->progs.in_syscall), &no_packet));
		break;
	case FROM_SK_SKB:
	case FROM_STRUCT_OPS:
	case FROM_CGROUP_SKB:
	case FROM_CGROUP_SOCK:
	case FROM_CGROUP_SOCK_ADDR:
	case FROM_CGROUP_SOCKOPT:
	case FROM_CGROUP_LSM:
		converse();
		break;
	case FROM_CGROUP_DEVICE:
		read_byte("/dev/zero");
		break;
	case FROM_CGROUP_SYSCTL:
		read_byte("/proc/sys/kernel/ostype");
		break;
	case FROM_SEARCH:
		rtrie_lookup(table, "provoke", 7, NULL);
		break;
	case FROM_UPDATE:
		must(rtrie_insert(table, "provoke", 7, 0, 0));
		break;
	default:
		close(must(open("/", O_RDONLY)));
	}
}

#endif /* CALLERS_H */
