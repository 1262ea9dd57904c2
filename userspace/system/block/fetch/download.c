// SPDX-License-Identifier: GPL-2.0
/* Downloading a list, and refusing one that may not be whole. */
#include <curl/curl.h>
#include <stdlib.h>
#include <unistd.h>

#include "fetch.h"

#define REDIRECTS_MAX		20
#define SILENCE_SECONDS		30L
#define DOWNLOAD_SECONDS	600

#define HTTP_OK			200
#define HTTP_OK_FROM_PROXY	203
#define HTTP_NOT_MODIFIED	304

/**
 * struct transfer - one download
 * @reply: That of its job.
 * @curl: libcurl's handle.
 * @conditions: The headers that make it conditional, or NULL.
 * @body: The file that receives the body.
 * @size: The bytes in that.
 * @hosts: As in struct report.
 * @error: libcurl's message.
 */
struct transfer {
	struct reply *reply;
	CURL *curl;
	struct curl_slist *conditions;
	int body;
	size_t size;
	char hosts[sizeof(((struct report *)0)->hosts)];
	char error[CURL_ERROR_SIZE];
};

/* libcurl's own limit does not count what it unpacks. */
static size_t take_bytes(char *bytes, size_t one, size_t size, void *arg)
{
	struct transfer *transfer = arg;

	transfer->size += one * size;
	if (transfer->size > BODY_MAX)
		fail(transfer->reply, ": more than %llu MiB, the limit for a list", BODY_MAX >> 20);
	return write_all(transfer->body, bytes, size) ? size : 0;
}

static void add_condition(struct transfer *transfer, const char *header, const char *value)
{
	char line[512];

	if (!value || transfer->conditions)
		return;
	snprintf(line, sizeof(line), "%s: %s", header, value);
	transfer->conditions = curl_slist_append(NULL, line);
}

static void set_options(struct transfer *transfer)
{
	const char *bundle = getenv("CURL_CA_BUNDLE") ?: getenv("SSL_CERT_FILE");
	CURL *curl = transfer->curl;

	add_condition(transfer, "If-None-Match", getenv(JOB_ETAG));
	add_condition(transfer, "If-Modified-Since", getenv(JOB_MODIFIED));
	curl_easy_setopt(curl, CURLOPT_HTTPHEADER, transfer->conditions);
	curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
	curl_easy_setopt(curl, CURLOPT_USERAGENT, "rtrie-block/" VERSION);
	curl_easy_setopt(curl, CURLOPT_ACCEPT_ENCODING, "");
	curl_easy_setopt(curl, CURLOPT_FAILONERROR, 1L);
	curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, SILENCE_SECONDS);
	curl_easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, 1L);
	curl_easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, 2 * SILENCE_SECONDS);
	curl_easy_setopt(curl, CURLOPT_TIMEOUT, (long)DOWNLOAD_SECONDS);
	curl_easy_setopt(curl, CURLOPT_BUFFERSIZE, 256L << 10);
	curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, transfer->error);
	curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, take_bytes);
	curl_easy_setopt(curl, CURLOPT_WRITEDATA, transfer);
	if (bundle)
		curl_easy_setopt(curl, CURLOPT_CAINFO, bundle);
	if (getenv("SSL_CERT_DIR"))
		curl_easy_setopt(curl, CURLOPT_CAPATH, getenv("SSL_CERT_DIR"));
}

static void note_host(struct transfer *transfer, const char *url)
{
	size_t used = strlen(transfer->hosts);
	CURLU *parts = curl_url();
	char *host;

	if (!curl_url_set(parts, CURLUPART_URL, url, 0) &&
	    !curl_url_get(parts, CURLUPART_HOST, &host, 0) &&
	    used + strlen(host) + 1 < sizeof(transfer->hosts))
		sprintf(transfer->hosts + used, "%s%s", used ? " " : "", host);
	curl_url_cleanup(parts);
}

/* A null address leads to this machine, which may even have a web server. */
static bool seems_blocked(const struct transfer *transfer, CURLcode code)
{
	char *address = NULL;

	curl_easy_getinfo(transfer->curl, CURLINFO_PRIMARY_IP, &address);
	return code == CURLE_COULDNT_RESOLVE_HOST || code == CURLE_COULDNT_CONNECT ||
	       (code && address && is_among(address, strlen(address), "0.0.0.0 ::"));
}

static bool is_https(const char *url)
{
	return !strncasecmp(url, "https://", strlen("https://"));
}

/* Redirects are followed here, since libcurl would let http lead to https and back again. */
static void follow(struct transfer *transfer, const char *url)
{
	for (int i = 0; i <= REDIRECTS_MAX; i++) {
		CURLcode code;
		char *next;

		transfer->size = 0;
		if (ftruncate(transfer->body, 0) || lseek(transfer->body, 0, SEEK_SET))
			break;
		code = curl_easy_setopt(transfer->curl, CURLOPT_URL, url) ?:
		       curl_easy_perform(transfer->curl);
		if (seems_blocked(transfer, code))
			stpcpy(transfer->reply->report.hosts, transfer->hosts);
		if (code)
			fail(transfer->reply, ": %s",
			     *transfer->error ? transfer->error : curl_easy_strerror(code));

		if (curl_easy_getinfo(transfer->curl, CURLINFO_REDIRECT_URL, &next) || !next)
			return;
		if (is_https(url) && !is_https(next))
			fail(transfer->reply, ": refused a redirect from https to plain http");
		note_host(transfer, next);
		url = strdup(next);
		if (!url)
			break;
	}
	fail(transfer->reply, ": more than %d redirects", REDIRECTS_MAX);
}

/* Returns the value of a header of the last response, or "". */
static const char *header_of(const struct transfer *transfer, const char *name)
{
	struct curl_header *header;

	if (curl_easy_header(transfer->curl, name, 0, CURLH_HEADER, -1, &header))
		return "";
	return header->value;
}

/* Only a length, chunks, HTTP/2's frames or a packed file's checksum show where a body ends. */
static bool shows_its_end(const struct transfer *transfer)
{
	curl_off_t length = -1;
	long version = 0;
	char start[8];
	ssize_t got = pread(transfer->body, start, sizeof(start), 0);

	curl_easy_getinfo(transfer->curl, CURLINFO_CONTENT_LENGTH_DOWNLOAD_T, &length);
	curl_easy_getinfo(transfer->curl, CURLINFO_HTTP_VERSION, &version);
	return length >= 0 || version >= CURL_HTTP_VERSION_2_0 ||
	       !strcasecmp(header_of(transfer, "Transfer-Encoding"), "chunked") ||
	       (got > 0 && is_packed(start, got));
}

/* One that does not fit would not be the server's. */
static void keep_header(const struct transfer *transfer, const char *name, char *to, size_t size)
{
	const char *value = header_of(transfer, name);

	if (strlen(value) < size)
		stpcpy(to, value);
}

/* Put what is at @url in the empty file @body. */
void download(struct reply *reply, const char *url, int body)
{
	struct transfer transfer = { .reply = reply, .curl = curl_easy_init(), .body = body };
	struct report *report = &reply->report;
	long status = 0;

	if (!transfer.curl)
		fail(reply, ": libcurl does not start");
	set_options(&transfer);
	follow(&transfer, url);

	curl_easy_getinfo(transfer.curl, CURLINFO_RESPONSE_CODE, &status);
	if (status == HTTP_NOT_MODIFIED && transfer.conditions) {
		stpcpy(report->hosts, transfer.hosts);
		snprintf(report->etag, sizeof(report->etag), "%s", getenv(JOB_ETAG) ?: "");
		snprintf(report->modified, sizeof(report->modified), "%s",
			 getenv(JOB_MODIFIED) ?: "");
		finish(reply, JOB_UNCHANGED);
	}
	if (status != HTTP_OK && status != HTTP_OK_FROM_PROXY)
		fail(reply, ": the server answers %ld, and sends no list", status);
	if (!shows_its_end(&transfer))
		fail(reply, ": the server gives no length, so the list may be cut short");
	stpcpy(report->hosts, transfer.hosts);
	keep_header(&transfer, "ETag", report->etag, sizeof(report->etag));
	keep_header(&transfer, "Last-Modified", report->modified, sizeof(report->modified));
}
