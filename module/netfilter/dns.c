// SPDX-License-Identifier: GPL-2.0
/*
 * Reading DNS queries (RFC 1035, section 4).
 *
 * Resolvers differ in what they make of an odd query, so only the one plain form
 * is read: a single question, whose name is spelled out in full.
 */
#include <linux/minmax.h>

#include "netfilter/dns.h"

#define DNS_LABEL_MAX	63

/*
 * Turn "\3ads\7example\0" into ".ads.example" where it stands. Going a byte at a
 * time, the loop never uses the sender's lengths as an index.
 */
static enum finding read_name(const struct span *message, struct question *question)
{
	unsigned int size = min_t(unsigned int, span_size(message), sizeof(question->buf));
	unsigned int i, start = 1, label_end = 0;
	u8 *buf = question->buf;

	if (!span_peek(message, buf, size))
		return UNREADABLE;

	for (i = 0; i + DNS_TYPE_AND_CLASS < size; i++) {
		if (i < label_end) {
			if (buf[i] == '.')
				start = label_end;
			continue;
		}
		if (!buf[i]) {
			question->name = buf + start;
			question->len = i < start ? 0 : i - start;
			question->shortened = start > 1;
			question->type = buf[i + 1] << 8 | buf[i + 2];
			question->class = buf[i + 3] << 8 | buf[i + 4];
			question->end = sizeof(struct dns_header) + i + 1 + DNS_TYPE_AND_CLASS;
			return FOUND;
		}
		/* A compression pointer has no earlier name to refer to. */
		if (buf[i] > DNS_LABEL_MAX)
			break;
		label_end = i + 1 + buf[i];
		buf[i] = '.';
	}
	return UNREADABLE;
}

static enum finding read_message(struct span *message, bool stream, struct question *question)
{
	struct dns_header *header = &question->header;

	question->message = *message;
	if (!span_peek(message, header, sizeof(*header)) || !span_skip(message, sizeof(*header)))
		return UNREADABLE;
	/* No response travels up a connection, and a server need not look at the bit there. */
	if (ntohs(header->flags) & DNS_RESPONSE)
		return stream ? UNREADABLE : NOTHING;
	if (!header->questions)
		return NOTHING;
	return ntohs(header->questions) == 1 ? read_name(message, question) : UNREADABLE;
}

/*
 * Over TCP each message follows its length. Nothing is remembered between
 * segments, so one must end where a message does: only then is the next known to
 * start with a length, and not with bytes that the sender made to look like one.
 */
static bool take_message(struct payload *payload, struct span *message)
{
	struct span *bytes = &payload->bytes;
	unsigned int size;
	__be16 length;

	if (!payload->stream)
		size = min(payload->datagram_size, span_size(bytes));
	else if (span_peek(bytes, &length, sizeof(length)) && span_skip(bytes, sizeof(length)))
		size = ntohs(length);
	else
		return false;

	*message = *bytes;
	return span_trim(message, size) && span_skip(bytes, size);
}

/* Take the next question from @payload. NOTHING means that there are no more. */
enum finding xt_rtrie_next_question(struct payload *payload, struct question *question)
{
	enum finding found = NOTHING;
	struct span message;

	while (found == NOTHING && span_size(&payload->bytes)) {
		if (!take_message(payload, &message))
			return UNREADABLE;
		found = read_message(&message, payload->stream, question);
	}
	return found;
}
