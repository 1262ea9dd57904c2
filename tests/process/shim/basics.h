/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's configuration, types, annotations and arithmetic. */
#ifndef SHIM_BASICS_H
#define SHIM_BASICS_H

#include <assert.h>
#include <endian.h>
#include <errno.h>
#include <limits.h>
#include <linux/types.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define RTRIE_ONE_MODULE
#define LINUX_VERSION_MAJOR		7
#define LINUX_VERSION_PATCHLEVEL	0
#define CONFIG_64BIT			(__SIZEOF_LONG__ == 8)
#define CONFIG_FAILSLAB			1
#define CONFIG_KUNIT			0
#define CONFIG_NF_CONNTRACK		0
#define CONFIG_RTRIE_DEV		0
#define CONFIG_SLOB			0
#define __is_defined(macro)		0
#define IS_ENABLED(option)		(option)

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s16 s16;
typedef __s64 s64;

#define U8_MAX		UINT8_MAX
#define U16_MAX		UINT16_MAX
#define S32_MAX		INT32_MAX
#define U32_MAX		UINT32_MAX
#define U64_MAX		ULLONG_MAX
#define SZ_1K		(1 << 10)
#define SZ_4K		(4 << 10)
#define SZ_8K		(8 << 10)
#define SZ_32K		(32 << 10)
#define SZ_2M		(2 << 20)
#define SZ_8M		(8 << 20)
#define SZ_32M		(32 << 20)
#define SZ_64M		(64 << 20)
#define SZ_1G		(1 << 30)
#define L1_CACHE_BYTES	64

#define __force
#define __init
#define __must_check
#define __rcu
#define __ro_after_init
#define __uninitialized
#define EXPORT_SYMBOL_GPL(symbol)
#define __aligned(bytes)	__attribute__((aligned(bytes)))
#define __packed		__attribute__((packed))
#define noinline_for_stack	__attribute__((noinline))
#define likely(x)		__builtin_expect(!!(x), 1)
#define unlikely(x)		__builtin_expect(!!(x), 0)
#define prefetch(address)	__builtin_prefetch(address)
#define prefetchw(address)	__builtin_prefetch(address, 1)
#define OPTIMIZER_HIDE_VAR(x)	__asm__("" : "+r"(x))

/* That of C11 wants a message. */
#undef static_assert
#define static_assert(condition) _Static_assert(condition, #condition)

/* A warning ends the process. */
#define WARN_ON_ONCE(condition)	({ assert(!(condition)); false; })

#define ARRAY_SIZE(array)		(sizeof(array) / sizeof(*(array)))
#define container_of(ptr, type, member)	((type *)((void *)(ptr) - offsetof(type, member)))
#define offsetofend(type, member)	(offsetof(type, member) + sizeof(((type *)0)->member))

#define min(a, b)	({ __auto_type a_ = (a); __auto_type b_ = (b); a_ < b_ ? a_ : b_; })
#define max(a, b)	({ __auto_type c_ = (a); __auto_type d_ = (b); c_ > d_ ? c_ : d_; })
#define swap(a, b)	({ typeof(a) *e_ = &(a), *f_ = &(b), g_ = *e_; *e_ = *f_; *f_ = g_; })

#define sort(base, n, size, cmp, swap)	qsort(base, n, size, cmp)
#define min_t(type, a, b)		min((type)(a), (type)(b))
#define max_t(type, a, b)		max((type)(a), (type)(b))
#define clamp_t(type, x, low, high)	min_t(type, max_t(type, x, low), high)

/* The steps are powers of two. */
#define round_down(x, step)	((x) & -(typeof(x))(step))
#define round_up(x, step)	((((x) - 1) | ((typeof(x))(step) - 1)) + 1)
#define ALIGN			round_up
#define DIV_ROUND_UP(n, d)	(((n) + (d) - 1) / (d))

#define BIT(n)			(1UL << (n))
#define BIT_ULL(n)		(1ULL << (n))
#define lower_32_bits(x)	((u32)(x))
#define __fls(x)		(8 * (unsigned int)sizeof(long) - 1 - __builtin_clzl(x))
#define __ffs64(x)		((unsigned int)__builtin_ctzll(x))
#define swab64			__builtin_bswap64
#define cpu_to_le32		htole32
#define cpu_to_le64		htole64
#define le32_to_cpu		le32toh
#define le64_to_cpu		le64toh

static inline int fls64(u64 x)
{
	return x ? 64 - __builtin_clzll(x) : 0;
}

#define roundup_pow_of_two(x)	BIT(fls64((x) - 1))

/* The compiler must not see through the mask, or instruction counts would lack its cost. */
static __always_inline unsigned long array_index_mask_nospec(unsigned long index,
							     unsigned long size)
{
	OPTIMIZER_HIDE_VAR(index);
	return -(unsigned long)(index < size);
}

#define array_index_nospec(index, size) \
	({ typeof(index) i_ = (index); (typeof(i_))(i_ & array_index_mask_nospec(i_, size)); })

/* Only rtrie_verify() has bitmaps, so a bit may take a byte. */
#define DECLARE_BITMAP(name, bits)	unsigned long name[(bits) / sizeof(long)]
#define test_bit(bit, map)		(((const u8 *)(map))[bit])
#define __set_bit(bit, map)		(((u8 *)(map))[bit] = 1)

static inline unsigned int next_set_bit(const unsigned long *map, unsigned int bit,
					unsigned int bits)
{
	const u8 *found = memchr((const u8 *)map + bit, 1, bits - bit);

	return found ? found - (const u8 *)map : bits;
}

#define for_each_set_bit(bit, map, bits) \
	for ((bit) = 0; ((bit) = next_set_bit(map, bit, bits)) < (bits); (bit)++)

static inline unsigned int bitmap_weight(const unsigned long *map, unsigned int bits)
{
	unsigned int weight = 0, bit;

	for_each_set_bit(bit, map, bits)
		weight++;
	return weight;
}

#endif /* SHIM_BASICS_H */
