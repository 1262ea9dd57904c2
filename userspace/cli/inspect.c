// SPDX-License-Identifier: GPL-2.0
/* Commands that look at the tree and the module, not at keys. */
#include <errno.h>
#include <stdlib.h>

#include "cli.h"

enum status cmd_stat(const struct args *args)
{
	struct table table = open_table(args->options[OPT_TABLE], O_RDONLY);
	struct rtrie_stat stat;
	__u64 generation = 0;

	if (has_abi(table.fd, ABI_POLICIES))
		check(&table, rtrie_generation(table.fd, &generation));
	check(&table, rtrie_stat(table.fd, &stat));
	set_layout(args, LAYOUT_LINES);
	begin_record();
	print_table_options(&table.spec);
	print_number("keys", stat.keys);
	print_number("nodes", stat.nodes);
	print_number("bytes", stat.bytes);
	print_ratio("bytes_per_key", stat.bytes, stat.keys);
	print_number("key_bytes", stat.key_bytes);
	print_ratio("sidesteps_mean", stat.sidesteps_sum, stat.keys);
	print_number("sidesteps_max", stat.sidesteps_max);
	print_number("untidy", stat.untidy);
	print_later_options(&table.ext);
	print_number("deadlines", table.ext.deadlines);
	print_number("dropped", table.ext.dropped);
	print_number("queue_bytes", table.full.queue_bytes);
	print_number("generation", generation);
	print_flag("owned", table.spec.flags & RTRIE_TABLE_OWNED);
	print_flag("persist", table.spec.flags & RTRIE_TABLE_PERSIST);
	print_number("owner", table.full.owner);
	end_record();
	return DONE;
}

enum status cmd_info(const struct args *args)
{
	struct rtrie_info info;
	int err = rtrie_info(open_device(O_RDONLY), &info);

	if (err)
		die("cannot ask the module: %s", explain(NULL, err));
	set_layout(args, LAYOUT_LINES);
	begin_record();
	print_number("abi_version", info.version);
	print_flag("kfuncs", info.features & RTRIE_FEATURE_KFUNCS);
	print_number("key_max", info.key_max);
	print_number("max_bytes", info.max_bytes);
	print_number("table_max_bytes", info.table_max_bytes);
	print_number("bytes", info.bytes);
	end_record();
	return DONE;
}

enum status cmd_verify(const struct args *args)
{
	static const struct {
		__u64 bit;
		const char *text;
	} faults[] = {
		{ RTRIE_FAULT_ORDER, "siblings are out of order" },
		{ RTRIE_FAULT_STRING_PRIO, "property 1: a string's priority is wrong" },
		{ RTRIE_FAULT_NODE_PRIO, "property 2: a node's priority is wrong" },
		{ RTRIE_FAULT_HEAP, "property 3: siblings are not a heap" },
		{ RTRIE_FAULT_RUN, "a node should have been merged or removed" },
		{ RTRIE_FAULT_INDEX, "an index differs from its tree" },
		{ RTRIE_FAULT_COUNT, "keys, nodes or bytes are miscounted" },
	};
	struct table table = open_table(args->options[OPT_TABLE], O_RDWR);
	struct rtrie_verify result;

	check(&table, rtrie_verify(table.fd, &result));
	if (!result.faults) {
		print("ok: %llu keys, %llu nodes\n", result.keys, result.nodes);
		return DONE;
	}

	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		if (result.faults & faults[i].bit)
			print("fault: %s\n", faults[i].text);
	}
	die("table '%s' is damaged (faults %#llx); report this bug, and 'rtrie load --replace' it",
	    table.spec.name, result.faults);
}

/* Characters on a line of a label. Graphviz also limits the length of one string. */
#define LABEL_WIDTH	48

/* Print a node's bytes as they look in a quoted key, escaped once more for Graphviz. */
static void print_run(const char *run, size_t len)
{
	for (size_t at = 0, chars = 1; at < len; chars++) {
		char text[ESCAPE_SIZE];

		at += escape_char(run + at, len - at, text);
		for (const char *c = text; *c; c++) {
			if (*c == '&')
				print("&amp;");
			else
				print(*c == '"' || *c == '\\' ? "\\%c" : "%c", *c);
		}
		if (chars % LABEL_WIDTH == 0 && at < len)
			print("\\n\" + \"");
	}
}

static void print_node(const struct rtrie_shape_node *node, size_t index)
{
	if (!index && !node->str_prio) {
		print("\tn0 [shape=point];\n");
		return;
	}

	print("\tn%zu [label=\"", index);
	print_run((const char *)node->run, node->run_len);
	if (node->str_prio)
		print(" = %llu", node->value);
	if (index)
		print("\\nnode %u", node->prio);
	if (node->str_prio)
		print("\\nkey %u\", style=\"rounded,filled\"];\n", node->str_prio);
	else
		print("\"];\n");
}

enum status cmd_dot(const struct args *args)
{
	/* Graphviz lays out a node's children in the order of their edges. */
	static const struct {
		enum rtrie_link link;
		const char *look;
	} edges[] = {
		{ RTRIE_LINK_LEFT, "style=dashed, tailport=sw" },
		{ RTRIE_LINK_MID, "style=bold, tailport=s, weight=4" },
		{ RTRIE_LINK_RIGHT, "style=dashed, tailport=se" },
	};
	struct table table = open_table(args->options[OPT_TABLE], O_RDONLY);
	struct rtrie_shape_node *nodes;
	int size = rtrie_shape(table.fd, &nodes);

	if (size == -EFBIG)
		die("table '%s' is too large to draw; load a part of it into another",
		    table.spec.name);
	if (size == -EPERM)
		die("no permission: the drawing shows priorities; run as root");
	check(&table, size);

	print("digraph \"%s\" {\n\tordering=out;\n", table.spec.name);
	print("\tnode [shape=box, style=rounded, fillcolor=lightblue, fontname=monospace];\n");
	for (size_t pass = 0; pass < ARRAY_SIZE(edges); pass++) {
		const struct rtrie_shape_node *node;

		for (size_t at = 0, index = 0; at < (size_t)size; at += node->size, index++) {
			node = (void *)nodes + at;
			if (!pass)
				print_node(node, index);
			if (index && node->link == edges[pass].link)
				print("\tn%u -> n%zu [%s];\n", node->parent, index,
				      edges[pass].look);
		}
	}
	print("}\n");
	free(nodes);
	return DONE;
}
