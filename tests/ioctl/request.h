/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A valid request for every ioctl, the ways to spoil each, and a scene in which
 * they all succeed: for tests that hold every ioctl to one rule.
 */
#ifndef REQUEST_H
#define REQUEST_H

#include "device.h"

#define REQUEST_SIZE 512

union request {
	struct rtrie_item item;
	struct rtrie_timed_item timed;
	struct rtrie_cmpxchg cmpxchg;
	struct rtrie_covering covering;
	struct rtrie_batch batch;
	struct rtrie_list list;
	struct rtrie_build build;
	struct rtrie_shape shape;
	struct rtrie_table_spec spec;
	struct rtrie_table_full full;
	struct rtrie_name name;
	struct rtrie_swap swap;
	struct rtrie_swap_many swap_many;
	__u8 bytes[REQUEST_SIZE];
};

/* The right that a command needs when it is about a named table. */
enum need {
	NEEDS_NOTHING,
	NEEDS_READ,
	NEEDS_ADMIN,
	NEEDS_WRITE,
};

struct command {
	const char *name;
	unsigned int number;
	unsigned int released;	/* its number as first released; never edit one */
	enum need need;
	bool changes;		/* its valid request changes the scene */
};

/* Ends with a command without a name. */
extern const struct command commands[];

#define for_each_command(each) \
	for (const struct command *(each) = commands; (each)->name; (each)++)

/* Whether its valid request writes to its structure. One that changes a table never does. */
static inline bool only_answers(const struct command *command)
{
	return _IOC_DIR(command->number) & _IOC_READ && !command->changes;
}

/* Replaces all tables with "spare" and "main", which holds "key" and is the one returned. */
int scene_open(void);

/* The same, as the valid request for @command needs it. */
int scene_for(const struct command *command);

/* A hash of the options and entries of @fd's table and of every named table. */
__u64 scene_hash(int fd);

union request valid_request(unsigned int number);
int send_request(int fd, unsigned int number, union request *request);
unsigned int with_size(unsigned int number, size_t size);

/* The size to which the structure of an ioctl has grown. */
size_t latest_size(unsigned int number);

/* An address at which nothing can be read or written. */
__u64 bad_address(void);

/* Each of these sends a request with one random flaw of its sort, and checks the errno. */
extern const size_t field_flaw_count;
void send_field_flaw(int fd, size_t flaw);
void send_size_flaw(int fd, unsigned int number);
void send_number_flaw(int fd, unsigned int number);
void send_address_flaw(int fd, unsigned int number);

#endif
