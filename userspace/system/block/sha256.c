// SPDX-License-Identifier: GPL-2.0
/* SHA-256 (FIPS 180-4), by which copies are named. It sees only short texts, so it is plain. */
#include <endian.h>
#include <stdlib.h>

#include "block.h"

#define BLOCK	64
#define ROUNDS	64

/* The first 32 bits of the fraction of a root of @number, by Newton's method. */
static __u32 root_bits(unsigned int number, int degree)
{
	double root = number;

	for (int i = 0; i < 32; i++)
		root = ((degree - 1) * root + number / (degree == 2 ? root : root * root)) / degree;
	return (root - (int)root) * 0x1p32;
}

/* The standard takes its constants from the square and cube roots of the first primes. */
static void make_constants(__u32 start[8], __u32 added[ROUNDS])
{
	for (unsigned int number = 2, found = 0; found < ROUNDS; number++) {
		unsigned int divisor = 2;

		while (number % divisor)
			divisor++;
		if (divisor < number)
			continue;
		if (found < 8)
			start[found] = root_bits(number, 2);
		added[found++] = root_bits(number, 3);
	}
}

static __u32 turn(__u32 word, int bits)
{
	return word >> bits | word << (32 - bits);
}

static void compress(__u32 hash[8], const __u32 *block, const __u32 added[ROUNDS])
{
	__u32 w[ROUNDS], v[8];

	for (int i = 0; i < 16; i++)
		w[i] = be32toh(block[i]);
	for (int i = 16; i < ROUNDS; i++)
		w[i] = w[i - 16] + (turn(w[i - 15], 7) ^ turn(w[i - 15], 18) ^ w[i - 15] >> 3) +
		       w[i - 7] + (turn(w[i - 2], 17) ^ turn(w[i - 2], 19) ^ w[i - 2] >> 10);

	memcpy(v, hash, sizeof(v));
	for (int i = 0; i < ROUNDS; i++) {
		__u32 first = v[7] + (turn(v[4], 6) ^ turn(v[4], 11) ^ turn(v[4], 25)) +
			      ((v[4] & v[5]) ^ (~v[4] & v[6])) + added[i] + w[i];
		__u32 second = (turn(v[0], 2) ^ turn(v[0], 13) ^ turn(v[0], 22)) +
			       ((v[0] & v[1]) ^ (v[0] & v[2]) ^ (v[1] & v[2]));

		memmove(v + 1, v, 7 * sizeof(*v));
		v[4] += first;
		v[0] = first + second;
	}
	for (int i = 0; i < 8; i++)
		hash[i] += v[i];
}

void sha256(const void *bytes, size_t size, char hex[DIGEST_SIZE])
{
	static __u32 start[8], added[ROUNDS];
	__u64 bits = htobe64(8ULL * size);
	size_t blocks = (size + sizeof(bits)) / BLOCK + 1;
	char *padded = allocated(calloc(blocks, BLOCK));
	__u32 hash[8];

	if (!*start)
		make_constants(start, added);
	memcpy(hash, start, sizeof(hash));
	*(char *)mempcpy(padded, bytes, size) = 0x80;
	memcpy(padded + blocks * BLOCK - sizeof(bits), &bits, sizeof(bits));
	for (size_t i = 0; i < blocks; i++)
		compress(hash, (const __u32 *)(padded + i * BLOCK), added);
	for (int i = 0; i < 8; i++)
		sprintf(hex + 8 * i, "%08x", hash[i]);
	free(padded);
}
