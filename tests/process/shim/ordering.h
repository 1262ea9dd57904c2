/* SPDX-License-Identifier: GPL-2.0 */
/* Marked accesses, barriers and atomic types, made of the compiler's atomics. */
#ifndef SHIM_ORDERING_H
#define SHIM_ORDERING_H

#define data_race(x)			(x)
#define READ_ONCE(x)			__atomic_load_n(&(x), __ATOMIC_RELAXED)
#define WRITE_ONCE(x, value)		__atomic_store_n(&(x), value, __ATOMIC_RELAXED)
#define smp_load_acquire(p)		__atomic_load_n(p, __ATOMIC_ACQUIRE)
#define smp_store_release(p, value)	__atomic_store_n(p, value, __ATOMIC_RELEASE)
#define smp_rmb()			__atomic_thread_fence(__ATOMIC_ACQUIRE)
#define smp_mb()			__atomic_thread_fence(__ATOMIC_SEQ_CST)
#define xchg(p, value)			__atomic_exchange_n(p, value, __ATOMIC_SEQ_CST)
#define try_cmpxchg(p, old, value) \
	__atomic_compare_exchange_n(p, old, value, false, __ATOMIC_SEQ_CST, __ATOMIC_RELAXED)

#define rcu_access_pointer			READ_ONCE
#define rcu_dereference_raw(p)			__atomic_load_n(&(p), __ATOMIC_CONSUME)
#define rcu_dereference_protected(p, held)	(p)
#define rcu_assign_pointer(p, value)		__atomic_store_n(&(p), value, __ATOMIC_RELEASE)
#define RCU_INIT_POINTER			WRITE_ONCE

/* The three types differ only in their width, so they share their operations. */
typedef struct { int counter; } atomic_t;
typedef struct { long counter; } atomic_long_t;
typedef struct { s64 counter; } atomic64_t;

#define atomic_read(a)			READ_ONCE((a)->counter)
#define atomic_read_acquire(a)		__atomic_load_n(&(a)->counter, __ATOMIC_ACQUIRE)
#define atomic_add(n, a)		__atomic_add_fetch(&(a)->counter, n, __ATOMIC_SEQ_CST)
#define atomic_inc(a)			atomic_add(1, a)
#define atomic_inc_return		atomic_inc
#define atomic_inc_return_release	atomic_inc
#define atomic_xchg(a, value)		xchg(&(a)->counter, value)
#define atomic64_inc			atomic_inc
#define atomic64_read			atomic_read
#define atomic64_read_acquire		atomic_read_acquire
#define atomic64_set(a, value)		WRITE_ONCE((a)->counter, value)
#define atomic64_set_release(a, value)	__atomic_store_n(&(a)->counter, value, __ATOMIC_RELEASE)
#define atomic_long_read		atomic_read
#define atomic_long_set			atomic64_set
#define atomic_long_add_return		atomic_add
#define atomic_long_try_cmpxchg(a, old, value) try_cmpxchg(&(a)->counter, old, value)

#endif /* SHIM_ORDERING_H */
