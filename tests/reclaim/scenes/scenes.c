// SPDX-License-Identifier: GPL-2.0
/*
 * A module with tries of its own. Writing a scene's name to the parameter "play"
 * plays it in the writer's context, and the other parameters then hold its counts.
 * No grace period can end while a scene holds its spinlock.
 */
#include <linux/module.h>
#include <linux/rtrie.h>

#define KEY_SIZE 32

static unsigned long keys, tombstones, refused;
module_param(keys, ulong, 0444);
module_param(tombstones, ulong, 0444);
module_param(refused, ulong, 0444);

static struct rtrie large, unread, small;
static DEFINE_SPINLOCK(lock);

static int spell(char *key, u32 number)
{
	return sprintf(key, "www.%08x.example", number * 0x9e3779b1);
}

static void store(struct rtrie *trie, u32 number, gfp_t gfp)
{
	char key[KEY_SIZE];

	refused += rtrie_store_locked(trie, key, spell(key, number), 0, NULL, gfp) < 0;
}

static void fill(u32 count)
{
	char key[KEY_SIZE];

	while (count--) {
		refused += rtrie_insert(&large, key, spell(key, count), 0) < 0;
		cond_resched();
	}
	rtrie_lookup(&large, "", 0, NULL);
}

/* All tombstones lie before the first key, so their sum is what the searches had to pass. */
static void drain(void)
{
	char key[KEY_SIZE];
	int len;

	fill(70000);
	rtrie_lookup(&small, "", 0, NULL);
	spin_lock(&lock);
	while ((len = rtrie_next(&large, NULL, 0, key, sizeof(key), NULL)) >= 0) {
		tombstones += large.counts.tombstones;
		rtrie_delete_locked(&large, key, len, NULL, GFP_ATOMIC);
	}
	for (u32 i = 0; i < 100; i++) {
		store(&unread, i, GFP_ATOMIC);
		store(&small, i, GFP_ATOMIC);
	}
	spin_unlock(&lock);
	for (u32 i = 100; i < 200; i++)
		store(&small, i, GFP_KERNEL);
}

static void store_among_tombstones(void)
{
	char key[KEY_SIZE];

	fill(120000);
	spin_lock(&lock);
	for (u32 i = 0; i < 100000; i++)
		rtrie_delete_locked(&large, key, spell(key, i), NULL, GFP_ATOMIC);
	spin_unlock(&lock);
	tombstones = large.counts.tombstones;

	rtrie_barrier();
	spin_lock(&lock);
	for (u32 i = 0; i < 9000; i++)
		store(&large, 200000 + i, GFP_ATOMIC);
	spin_unlock(&lock);
}

static void clear(void)
{
	rtrie_destroy(&large, NULL, NULL);
	rtrie_destroy(&unread, NULL, NULL);
	rtrie_destroy(&small, NULL, NULL);
}

static int play(const char *name, const struct kernel_param *param)
{
	clear();
	rtrie_init(&large);
	rtrie_init(&unread);
	rtrie_init(&small);
	tombstones = 0;
	refused = 0;
	if (sysfs_streq(name, "drain")) {
		drain();
	} else if (sysfs_streq(name, "store-among-tombstones")) {
		store_among_tombstones();
	} else if (sysfs_streq(name, "fill")) {
		fill(50000);
	} else if (sysfs_streq(name, "fill-accounted")) {
		rtrie_set_accounted(&large);
		fill(50000);
	} else {
		return -EINVAL;
	}
	keys = rtrie_count(&large);
	return 0;
}
module_param_call(play, play, NULL, NULL, 0200);

static void __exit scenes_exit(void)
{
	clear();
}
module_exit(scenes_exit);

MODULE_DESCRIPTION("Scenes for testing how rtrie gets and frees memory");
MODULE_LICENSE("GPL");
