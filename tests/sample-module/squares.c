// SPDX-License-Identifier: GPL-2.0
/*
 * A cursor suits a seq_file, whose read() calls can lie far apart. It still holds the
 * key that did not fit the last buffer, and needs no lock and no cleaning up.
 */
#include <linux/module.h>
#include <linux/proc_fs.h>
#include <linux/rtrie.h>
#include <linux/seq_file.h>

static DEFINE_RTRIE(squares);

struct listing {
	struct rtrie_cursor cur;
	loff_t pos;		/* of the cursor's key */
};

static void *listing_start(struct seq_file *m, loff_t *pos)
{
	struct listing *l = m->private;

	/* Only a new file or a seek goes back. */
	if (!*pos || *pos < l->pos) {
		rtrie_cursor_init(&l->cur, &squares, NULL);
		l->pos = -1;
	}
	for (; l->pos < *pos; l->pos++)
		if (!rtrie_cursor_next(&l->cur))
			return NULL;
	return &l->cur;
}

static void *listing_next(struct seq_file *m, void *cur, loff_t *pos)
{
	++*pos;
	return listing_start(m, pos);
}

static void listing_stop(struct seq_file *m, void *cur)
{
}

static int listing_show(struct seq_file *m, void *v)
{
	const struct rtrie_cursor *cur = v;

	seq_printf(m, "%*pE %llu\n", (int)cur->len, cur->key, cur->value);
	return 0;
}

static const struct seq_operations listing_ops = {
	.start = listing_start,
	.next = listing_next,
	.stop = listing_stop,
	.show = listing_show,
};

static int __init squares_init(void)
{
	char key[12];
	int err = 0;

	for (int i = 1000; !err && i < 3000; i++)
		err = rtrie_insert(&squares, key, sprintf(key, "%d", i), i * i);
	if (!err && !proc_create_seq_private("squares", 0444, NULL, &listing_ops,
					     sizeof(struct listing), NULL))
		err = -ENOMEM;
	if (err)
		rtrie_destroy(&squares, NULL, NULL);
	return err;
}
module_init(squares_init);

static void __exit squares_exit(void)
{
	remove_proc_entry("squares", NULL);
	rtrie_destroy(&squares, NULL, NULL);
}
module_exit(squares_exit);

MODULE_DESCRIPTION("An example of rtrie in a seq_file");
MODULE_LICENSE("GPL");
