// SPDX-License-Identifier: GPL-2.0
/* Load the DNS block list, to try some names on it or to filter a device. */
#include <net/if.h>
#include <stdio.h>

#include "dns_block.skel.h"
#include "loader.h"
#include "query.h"

static void try_name(const struct bpf_program *program, const char *name)
{
	struct ethhdr ethernet = { .h_proto = htons(ETH_P_IP) };
	struct iphdr ip = { .version = 4, .ihl = 5, .protocol = IPPROTO_UDP };
	char frame[sizeof(ethernet) + sizeof(ip) + sizeof(struct query)], *end = frame;
	struct query query;
	size_t size = make_query(&query, name);
	int action;

	if (!size)
		errx(EXIT_ERROR, "'%s' is not a domain name", name);
	ip.tot_len = htons(sizeof(ip) + size);
	end = mempcpy(end, &ethernet, sizeof(ethernet));
	end = mempcpy(end, &ip, sizeof(ip));
	end = mempcpy(end, &query, size);

	action = verdict(bpf_program__fd(program), frame, end - frame);
	if (action < 0)
		err(EXIT_ERROR, "cannot run the program");
	printf("%s\t%s\n", name, action == XDP_DROP ? "drop" : "pass");
}

int main(int argc, char **argv)
{
	bool attach = argc > 2 && !strcmp(argv[2], "--device");
	struct dns_block_bpf *block;
	int status = 0;
	__u64 id;

	if (argc < 3 + attach || argv[1][0] == '-')
		errx(EXIT_ERROR, "usage: dns_block TABLE {NAME... | --device DEVICE [COMMAND...]}");
	id = table_id(argv[1], RTRIE_KIND_DOMAIN);

	block = dns_block_bpf__open_and_load();
	if (!block)
		err(EXIT_ERROR, "cannot load the program");
	block->bss->table_id = id;

	if (attach) {
		int device = if_nametoindex(argv[3]);

		if (device)
			block->links.dns_block = bpf_program__attach_xdp(block->progs.dns_block,
									 device);
		if (!block->links.dns_block)
			err(EXIT_ERROR, "cannot attach to %s", argv[3]);
		status = run_command(argv + 4);
	} else {
		for (int i = 2; i < argc; i++)
			try_name(block->progs.dns_block, argv[i]);
	}
	dns_block_bpf__destroy(block);
	return status;
}
