// SPDX-License-Identifier: GPL-2.0
/* Bringing the table and the hook up to date with the settings and their sources. */
#include <errno.h>
#include <unistd.h>

#include "block.h"

#define LOADED_FILE	RUN_DIR "/loaded"
#define COUNT_TIMEOUT	(7 * 86400 * NSEC_PER_SEC)

static void make_table(const char *name, unsigned int flags, __u64 timeout)
{
	int fd = open_device(O_RDWR);
	int err = rtrie_create_ext(fd, name, RTRIE_KIND_DOMAIN, flags, 0, timeout);

	check_name(name, err == -EEXIST ? 0 : err);
	close(fd);
}

/* It may not be there, or a rule of someone else's may be using it. */
void drop_table(const char *name)
{
	int fd = rtrie_open(NULL, O_RDWR);

	if (fd < 0)
		return;
	rtrie_destroy(fd, name);
	close(fd);
}

/* A hash of all that went into the table, and of its state; or NULL if the module cannot tell. */
static char *fingerprint(const struct settings *settings, const struct table *table)
{
	char *all = settings->text, hash[DIGEST_SIZE];
	__u64 id, generation;

	if (rtrie_table_id(table->fd, NULL, &id) || rtrie_generation(table->fd, &generation))
		return NULL;
	for (size_t i = 0; i < settings->nr_sources; i++) {
		const struct source *source = &settings->sources[i];

		all = text_of("%s\n%s %s", all, source->stamp ?: "",
			      source->record[FIELD_HOSTS] ?: "");
	}
	sha256(all, strlen(all), hash);
	return text_of(VERSION " %s %llu %llu\n", hash, id, generation);
}

static bool is_loaded(const struct settings *settings, const struct table *table)
{
	const char *now = fingerprint(settings, table), *then = get_file(LOADED_FILE);

	return now && then && !strcmp(now, then);
}

static void fill(const struct table *table, struct refresh *refresh, bool blocking)
{
	struct entries rules = {}, keys = {};
	struct plan plan = {
		.kind = RTRIE_KIND_DOMAIN,
		.no_dotted_keys = !holds_dotted_keys(table),
		.store = &keys,
	};
	int fd;

	gather_rules(refresh, &rules, blocking);
	check(table, make_plan(&plan, &rules));
	entries_free(&rules);
	fd = build_private(&table->spec, &keys, 0, NULL);
	check(table, rtrie_swap(fd, NULL, LIST_TABLE));
	close(fd);
	say_change(table, "loaded", keys.count);
}

/* The old rules go only once the hook is on, so there is no gap. */
static void turn_on(const struct settings *settings)
{
	int err;

	make_table(PASS_TABLE, 0, 0);
	if (settings->count)
		make_table(COUNT_TABLE, RTRIE_TABLE_LEARN, COUNT_TIMEOUT);
	err = hook_set(settings);
	if (err == NO_HOOK && put_back_old_rules()) {
		say("the old module is still loaded, so the old rules block until the next boot");
		return;
	}
	if (err == NO_HOOK)
		die("the module xt_rtrie is missing, or an older one is loaded; "
		    "install this release's, and reboot");
	if (err)
		die("the kernel refuses the hook: %s", strerror(-err));
	forget_old_rules();
	if (!settings->count)
		drop_table(COUNT_TABLE);
}

/* Returns whether every source is well. It dies if nothing new can be put in force. */
bool update(struct settings *settings, enum renewal renewal, enum blocking blocking)
{
	struct refresh *refresh;
	struct table table;
	const char *loaded;
	bool well;

	make_table(LIST_TABLE, 0, 0);
	table = open_table(LIST_TABLE, O_RDWR);
	if (table.spec.kind != RTRIE_KIND_DOMAIN)
		die("the table '" LIST_TABLE "' is no domain table; destroy it");

	refresh = renew_sources(settings, renewal);
	if (blocking != BY_HOOK || has_news(refresh) || !is_loaded(settings, &table)) {
		unlink(LOADED_FILE);
		fill(&table, refresh, blocking != NOT_BLOCKING);
		turn_on(settings);
	}
	well = keep_copies(refresh);
	loaded = fingerprint(settings, &table);
	if (loaded)
		put_file(LOADED_FILE, loaded);
	return well;
}
