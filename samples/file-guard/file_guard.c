// SPDX-License-Identifier: GPL-2.0
/* Load the file guard. It binds every process for as long as this one lives. */
#include "file_guard.skel.h"
#include "loader.h"

int main(int argc, char **argv)
{
	struct file_guard_bpf *guard;
	int status;
	__u64 id;

	if (argc < 2 || argv[1][0] == '-')
		errx(EXIT_ERROR, "usage: file_guard TABLE [COMMAND [ARGUMENT]...]");
	id = table_id(argv[1], RTRIE_KIND_PATH);

	guard = file_guard_bpf__open_and_load();
	if (!guard)
		err(EXIT_ERROR, "cannot load the program");
	guard->bss->table_id = id;
	if (file_guard_bpf__attach(guard))
		err(EXIT_ERROR, "cannot attach the program");

	status = run_command(argv + 2);
	file_guard_bpf__destroy(guard);
	return status;
}
