// SPDX-License-Identifier: GPL-2.0
/*
 * Run a program under a seccomp filter that hides the extended registers from ptrace.
 *
 * User-Mode Linux 6.12 has a buffer of a fixed size for them. On a CPU with AMX
 * that is too small, and the guest's first process dies. If its first attempt
 * to read them fails, it uses the older requests, which cover x87 and SSE only.
 * The filter holds for the program and its children, and refuses nothing else.
 */
#include <elf.h>
#include <err.h>
#include <errno.h>
#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/syscall.h>
#include <unistd.h>

#define LOAD(field)	BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, field))
#define SKIP_UNLESS(value, count)	BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, value, 0, count)

/* Each test that fails skips to the last line. */
static struct sock_filter rules[] = {
	LOAD(arch),
	SKIP_UNLESS(AUDIT_ARCH_X86_64, 7),
	LOAD(nr),
	SKIP_UNLESS(SYS_ptrace, 5),
	LOAD(args[0]),
	SKIP_UNLESS(PTRACE_GETREGSET, 3),
	LOAD(args[2]),
	SKIP_UNLESS(NT_X86_XSTATE, 1),
	BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | ENODEV),
	BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
};

int main(int argc, char **argv)
{
	struct sock_fprog filter = { .len = sizeof(rules) / sizeof(*rules), .filter = rules };

	if (argc < 2)
		errx(2, "usage: launch PROGRAM [ARGUMENT]...");

	/* Without the flag, some hosts slow a filtered process with Spectre mitigations. */
	if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) ||
	    syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_SPEC_ALLOW, &filter))
		err(1, "cannot install a seccomp filter");
	execvp(argv[1], argv + 1);
	err(127, "%s", argv[1]);
}
