// SPDX-License-Identifier: GPL-2.0
/* Setting up the kernel's hook, through generic netlink. */
#include <errno.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <linux/genetlink.h>
#include <linux/netfilter/rtrie_hook.h>

#include "block.h"

/* A request or its reply. */
struct message {
	struct nlmsghdr head;
	struct genlmsghdr command;
	char attributes[60000];
};

static struct message *new_message(__u16 family, __u8 command)
{
	struct message *message = allocated(calloc(1, sizeof(*message)));

	message->head.nlmsg_len = offsetof(struct message, attributes);
	message->head.nlmsg_type = family;
	message->head.nlmsg_flags = NLM_F_REQUEST;
	message->command.cmd = command;
	message->command.version = RTRIE_HOOK_VERSION;
	return message;
}

static void add(struct message *message, __u16 type, const void *data, size_t size)
{
	struct nlattr *attribute = (void *)message + message->head.nlmsg_len;

	if (NLA_HDRLEN + NLA_ALIGN(size) > sizeof(*message) - message->head.nlmsg_len)
		die("the settings have too many interfaces or ports");
	*attribute = (struct nlattr){ NLA_HDRLEN + size, type };
	memcpy(attribute + 1, data, size);
	message->head.nlmsg_len += NLA_ALIGN(attribute->nla_len);
}

static void add_string(struct message *message, __u16 type, const char *text)
{
	add(message, type, text, strlen(text) + 1);
}

/* Copy out an attribute of a reply, if it is there. */
static void get(const struct message *reply, __u16 type, void *data, size_t size)
{
	const struct nlattr *attribute;

	for (size_t at = offsetof(struct message, attributes); at < reply->head.nlmsg_len;
	     at += NLA_ALIGN(attribute->nla_len)) {
		attribute = (const void *)reply + at;
		if (attribute->nla_type == type && attribute->nla_len == NLA_HDRLEN + size)
			memcpy(data, attribute + 1, size);
	}
}

/* Send @message, and replace it with the reply. */
static int exchange(struct message *message)
{
	const struct nlmsgerr *failure = NLMSG_DATA(&message->head);
	static int fd = -1;

	if (fd < 0)
		fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_GENERIC);
	if (fd < 0 || send(fd, message, message->head.nlmsg_len, 0) < 0 ||
	    recv(fd, message, sizeof(*message), 0) < 0)
		return -errno;
	return message->head.nlmsg_type == NLMSG_ERROR ? failure->error : 0;
}

/* Send a request to the hook. Asking for its family loads the module, if need be. */
static int ask(struct message *message)
{
	struct message *query = new_message(GENL_ID_CTRL, CTRL_CMD_GETFAMILY);
	int err;

	add_string(query, CTRL_ATTR_FAMILY_NAME, RTRIE_HOOK_FAMILY);
	err = exchange(query);
	if (err)
		return err == -ENOENT ? NO_HOOK : err;
	get(query, CTRL_ATTR_FAMILY_ID, &message->head.nlmsg_type, sizeof(__u16));
	if (message->command.cmd != RTRIE_HOOK_CMD_GET)
		message->head.nlmsg_flags |= NLM_F_ACK;
	return exchange(message);
}

static void add_ports(struct message *message, const char *text)
{
	__u16 *ports = allocated(calloc(strlen(text), sizeof(*ports)));
	char *words = allocated(strdup(text));
	size_t count = 0;

	for (const char *word; (word = next_word(&words));)
		ports[count++] = atoi(word);
	add(message, RTRIE_HOOK_A_PORTS, ports, count * sizeof(*ports));
}

int hook_set(const struct settings *settings)
{
	struct message *message = new_message(0, RTRIE_HOOK_CMD_SET);
	char *interfaces = allocated(strdup(settings->interfaces));

	add_string(message, RTRIE_HOOK_A_TABLE, LIST_TABLE);
	add_string(message, RTRIE_HOOK_A_PASS_TABLE, PASS_TABLE);
	if (settings->count)
		add_string(message, RTRIE_HOOK_A_COUNT_TABLE, COUNT_TABLE);
	add(message, RTRIE_HOOK_A_CHAINS, &settings->chains, sizeof(settings->chains));
	for (const char *name; (name = next_word(&interfaces));)
		add_string(message, RTRIE_HOOK_A_INTERFACE, name);
	add_ports(message, settings->ports);
	add(message, RTRIE_HOOK_A_ANSWER, &settings->answer, sizeof(settings->answer));
	add(message, RTRIE_HOOK_A_TTL, &settings->ttl, sizeof(settings->ttl));
	return ask(message);
}

int hook_del(void)
{
	return ask(new_message(0, RTRIE_HOOK_CMD_DEL));
}

int hook_pause(__u64 time)
{
	struct message *message = new_message(0, RTRIE_HOOK_CMD_PAUSE);

	add(message, RTRIE_HOOK_A_PAUSE, &time, sizeof(time));
	return ask(message);
}

int hook_get(struct hook_status *status)
{
	struct message *message = new_message(0, RTRIE_HOOK_CMD_GET);
	int err = ask(message);

	if (err)
		return err;
	get(message, RTRIE_HOOK_A_PAUSE, &status->pause, sizeof(status->pause));
	get(message, RTRIE_HOOK_A_SEEN, &status->seen, sizeof(status->seen));
	get(message, RTRIE_HOOK_A_BLOCKED, &status->blocked, sizeof(status->blocked));
	return 0;
}
