/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What passes between rtrie-block, which is root, and the fetcher, rtrie-block-fetch.
 *
 * All that strangers send is downloaded and parsed by the fetcher, which has no privilege and
 * can write no file. It starts by sending JOB_GREETING. Each "job" is then one message to it:
 * strings of the form NAME=VALUE, each ended by a NUL, and up to three descriptors. These are a
 * pipe for the reply, the list's last good copy if it has one, and a local file if that is
 * the source.
 *
 * The reply is a struct report, and then the text, the body and the rules whose sizes that
 * gives. rtrie-block checks all of it, since the fetcher may have been taken over.
 */
#ifndef RTRIE_BLOCK_JOB_H
#define RTRIE_BLOCK_JOB_H

#include "../../lists/lists.h"

#define JOB_GREETING	"rtrie-block-fetch " VERSION
#define JOB_SIZE_MAX	(192 << 10)

/* The most that a download may have, packed or unpacked, and that its rules may take. */
#define BODY_MAX	(256ULL << 20)
#define RULES_MAX	(512ULL << 20)
#define FILE_MAX	(1ULL << 30)	/* a local one */
#define TEXT_MAX	(160 << 10)

/* With JOB_NAME, the most rules that are told of. */
#define SHOWN_RULES_MAX	100

#define SUFFIX_LIST	"/usr/share/publicsuffix/public_suffix_list.dat"

/* The strings of a job. With neither of the first two, the job is to parse the copy. */
#define JOB_URL		"URL"		/* download this */
#define JOB_FILE	"FILE"		/* read the local file */
#define JOB_COPY	"COPY"		/* there is a copy */
#define JOB_ETAG	"ETAG"		/* what the server has said of the copy */
#define JOB_MODIFIED	"MODIFIED"	/* likewise */
#define JOB_EXCEPTING	"EXCEPTING"	/* its names are exceptions */
#define JOB_ANY_SINK	"ANY_SINK"	/* a hosts line blocks whatever its address is */
#define JOB_SUFFIXES	"SUFFIXES"	/* if given, the only public suffixes that it may name */
#define JOB_INHERITED	"INHERITED"	/* read it as 1.3 did, and tell what that takes */
#define JOB_NAME	"NAME"		/* send only the rules for this name */

enum outcome { JOB_FAILED, JOB_UNCHANGED, JOB_PARSED };

/**
 * struct report - how a job went; its strings are empty if there is nothing to tell
 * @outcome: An enum outcome. JOB_UNCHANGED means that the source is the same as the copy.
 * @names: How many names the list has rules for.
 * @bad_lines: How many lines were skipped as bad.
 * @redirections: How many hosts lines were skipped for their address.
 * @suffixes: How many rules were skipped for naming a public suffix.
 * @needs_any_sink: With JOB_INHERITED, whether the list has a sink of its own.
 * @text_size: With JOB_INHERITED the text is the public suffixes that the list names, with
 *	spaces between. With JOB_NAME it has a line for each rule: "NUMBER: LINE".
 * @body_size: The body is the new copy.
 * @rules_size: The rules are entries, as in struct entries.
 * @etag: The server's ETag.
 * @modified: Its Last-Modified.
 * @hosts: The hosts that the download was redirected to, with spaces between. After a failure
 *	there are none, unless the last could not be reached, as if a list blocked it.
 * @error: Why the job failed. It starts with a colon, and a line's number if there is one.
 * @notes: Lines for the log, in the same form.
 */
struct report {
	__u64 outcome;
	__u64 names;
	__u64 bad_lines;
	__u64 redirections;
	__u64 suffixes;
	__u64 needs_any_sink;
	__u64 text_size;
	__u64 body_size;
	__u64 rules_size;
	char etag[256];
	char modified[64];
	char hosts[1024];
	char error[2048];
	char notes[8192];
};

#endif /* RTRIE_BLOCK_JOB_H */
