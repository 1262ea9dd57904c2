// SPDX-License-Identifier: GPL-2.0
/* The parts of a URL. Its user, its password and its query are taken to be secrets. */
#include <stdlib.h>

#include "block.h"

/* A shorter piece of a URL is no token, and would be found in ordinary words. */
#define SECRET_MIN	6

/* Where the host starts in the @authority, which is what follows "://". */
static const char *skip_user(const char *authority)
{
	const char *at = memrchr(authority, '@', strcspn(authority, "/ "));

	return at ? at + 1 : authority;
}

/* Returns the host of @url, which may also be a host by itself, as a new string. */
char *url_host(const char *url)
{
	const char *host = strstr(url, "://");

	host = skip_user(host ? host + strlen("://") : url);
	return allocated(strndup(host, strcspn(host, ":/?#")));
}

static void cut_out(char *from, const char *to)
{
	memmove(from, to, strlen(to) + 1);
}

/* Take the secrets out of all in @text that looks like a URL, even a mistyped one. */
void hide_url_secrets(char *text)
{
	for (char *at = strstr(text, "://"); at; at = strstr(at, "://")) {
		at += strlen("://");
		cut_out(at, skip_user(at));
	}
	for (char *at = strchr(text, '?'); at; at = strchr(at, '?')) {
		const char *end = at + strcspn(at, " \t");

		/* A question mark that ends a sentence, or stands in quotes, starts no query. */
		if (end == at + 1 || at[1] == '\'')
			at++;
		else
			cut_out(at, end - (end[-1] == '\''));
	}
}

static void hide_pieces(char *text, const char *secrets, size_t len)
{
	char *pieces = allocated(strndup(secrets, len)), *rest = pieces, *piece;

	while ((piece = strsep(&rest, "?&=:@;"))) {
		/* A quotation may be cut off, so its start is enough. */
		for (char *at = text; strlen(piece) >= SECRET_MIN && *at; at++) {
			if (strncasecmp(at, piece, SECRET_MIN))
				continue;
			for (size_t i = 0; piece[i] && !strncasecmp(at + i, piece + i, 1); i++)
				at[i] = '*';
		}
	}
	free(pieces);
}

/* An error page may repeat the token that it refuses, and a message may quote that page. */
void hide_echoed_secrets(char *text, const char *url)
{
	const char *authority = strstr(url, "://"), *query = strchrnul(url, '?');

	if (!authority)
		return;
	authority += strlen("://");
	hide_pieces(text, authority, skip_user(authority) - authority);
	hide_pieces(text, query, strlen(query));
}
