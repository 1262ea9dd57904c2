// SPDX-License-Identifier: GPL-2.0
/* Standard output: entries and records, as text or as JSON. Every write is checked. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "../utf8.h"
#include "cli.h"

/* Many JSON readers hold numbers as doubles, and would round anything larger. */
#define JSON_EXACT_MAX	((1ULL << 53) - 1)

static enum layout layout;
static bool in_list;
static size_t records, fields;

static void check_output(bool ok)
{
	if (!ok)
		die("cannot write to standard output: %s; the output is incomplete",
		    strerror(errno));
}

static void put(const char *text, size_t len)
{
	check_output(fwrite(text, 1, len, stdout) == len);
}

void print(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	check_output(vprintf(format, args) >= 0);
	va_end(args);
}

void flush_output(void)
{
	check_output(!fflush(stdout));
}

/* Some file systems report errors only on closing. A stdout that was never open is fine. */
void close_output(void)
{
	check_output(!fflush(stdout) && (!fclose(stdout) || errno == EBADF));
}

void set_layout(const struct args *args, enum layout plain)
{
	layout = args->options[OPT_JSON] ? LAYOUT_JSON : plain;
}

void begin_list(void)
{
	in_list = true;
	if (layout == LAYOUT_JSON)
		print("[");
}

void end_list(void)
{
	if (layout == LAYOUT_JSON)
		print(records ? "\n]\n" : "]\n");
}

static void begin_json_value(void)
{
	if (in_list)
		print(records++ ? ",\n  " : "\n  ");
}

void begin_record(void)
{
	fields = 0;
	if (layout == LAYOUT_JSON) {
		begin_json_value();
		print("{");
	}
}

void end_record(void)
{
	if (layout == LAYOUT_JSON)
		print(in_list ? "}" : "}\n");
	else
		print("\n");
}

/* The first field of a row stands alone, as the name of the row. */
static void begin_field(const char *name)
{
	if (layout == LAYOUT_JSON)
		print("%s\"%s\": ", fields ? ", " : "", name);
	else if (layout == LAYOUT_LINES)
		print("%s%s\t", fields ? "\n" : "", name);
	else if (fields)
		print("\t%s=", name);
	fields++;
}

void print_number(const char *name, __u64 number)
{
	begin_field(name);
	print(layout == LAYOUT_JSON && number > JSON_EXACT_MAX ? "\"%llu\"" : "%llu", number);
}

void print_ratio(const char *name, __u64 sum, __u64 count)
{
	begin_field(name);
	print("%.2f", count ? (double)sum / count : 0);
}

/* A fraction is printed only if there is one, which takes a table made through the library. */
void print_seconds(const char *name, __u64 nanoseconds)
{
	__u64 fraction = nanoseconds % NSEC_PER_SEC;
	int digits = 9;

	print_number(name, nanoseconds / NSEC_PER_SEC);
	if (!fraction)
		return;
	for (; fraction % 10 == 0; fraction /= 10)
		digits--;
	print(".%0*llu", digits, fraction);
}

void print_flag(const char *name, bool flag)
{
	begin_field(name);
	if (layout == LAYOUT_JSON)
		print(flag ? "true" : "false");
	else
		print(flag ? "yes" : "no");
}

/* @word needs no escapes. */
void print_word(const char *name, const char *word)
{
	begin_field(name);
	print(layout == LAYOUT_JSON ? "\"%s\"" : "%s", word);
}

/* JSON has no way to write a byte that is not UTF-8, so such a key comes in hex too. */
static void print_json_key(const char *key, size_t len)
{
	begin_field("key");
	print("\"");
	for (size_t at = 0, size; at < len; at += size ?: 1) {
		__u32 code;

		size = utf8_decode(key + at, len - at, &code);
		if (!size || is_control(code))
			print("\\u%04x", size ? code : 0xfffd);
		else if (code == '"' || code == '\\')
			print("\\%c", code);
		else
			put(key + at, size);
	}
	print("\"");

	if (is_utf8(key, len))
		return;
	begin_field("key_hex");
	print("\"");
	for (size_t at = 0; at < len; at++)
		print("%02x", (__u8)key[at]);
	print("\"");
}

void print_entry(const char *key, size_t len, __u64 value, enum rtrie_kind kind)
{
	char line[ENTRY_TEXT_SIZE];

	if (layout != LAYOUT_JSON) {
		put(line, format_entry(key, len, value, kind, line));
		return;
	}
	begin_record();
	print_json_key(key, len);
	print_number("value", value);
	end_record();
}

/* Like print_entry(), with the nanoseconds of @timeout as seconds, rounded up. */
void print_timed_entry(const struct entry *entry, __u64 timeout, enum rtrie_kind kind)
{
	char line[ENTRY_TEXT_SIZE];

	if (layout == LAYOUT_JSON) {
		begin_record();
		print_json_key(entry->key, entry->len);
		print_number("value", entry->value);
		begin_field("timeout");
	} else {
		put(line, format_key(entry->key, entry->len, kind, line));
		print("\t%llu\t", entry->value);
	}
	if (timeout == RTRIE_FOREVER)
		print(layout == LAYOUT_JSON ? "null" : "never");
	else
		print("%llu", divide_up(timeout, NSEC_PER_SEC));
	end_record();
}

/* Like print_entry(), but text output has the word "nomatch" for the value. */
void print_exception(const char *key, size_t len, enum rtrie_kind kind)
{
	char line[ENTRY_TEXT_SIZE];

	if (layout == LAYOUT_JSON) {
		print_entry(key, len, RTRIE_NOMATCH, kind);
		return;
	}
	put(line, format_key(key, len, kind, line));
	print("\tnomatch\n");
}

/* In a list of answers, the answer to a key that was not found. */
void print_miss(void)
{
	if (layout == LAYOUT_JSON)
		begin_json_value();
	print(layout == LAYOUT_JSON ? "null" : "-\n");
}
