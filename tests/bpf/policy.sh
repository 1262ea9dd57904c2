# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Part of kfuncs.sh: the file guard learns a command's policy, and holds it to that.

learn()
{
	timeout 120 ./file_guard --learn "$@" 2>&1
}

only()
{
	timeout 120 ./file_guard --only allowed "$@" 2>&1
}

mkdir -p /site/dir
for name in page other dir/file "odd #name*"; do
	echo "$name" >"/site/$name"
done
mkfifo /site/ask /site/answer
rtrie create seen --kind path --learn
rtrie create allowed --kind path

# A process that is not the command's reads a file while the command waits for it.
outsider()
{
	read -r _ </site/ask
	cat /site/other >/site/answer
}

job='cat /site/page; (sh -c "cat /site/page /site/odd*; :"; :); ls /site/dir
	echo >/site/ask; cat /site/answer'
outsider &
output=$(learn seen sh -c "$job")
equal "a command runs while it is learnt" "page page odd #name* file other" \
	"$(echo "$output" | xargs)"
equal "its opens and its descendants' are counted by the time it ends" 2 \
	"$(rtrie -t seen lookup /site/page)"
equal "those of other processes are not" "status 1" "$(outcome rtrie -t seen lookup /site/other)"

rtrie -t seen dump | rtrie -t allowed load - 2>/dev/null
outsider &
equal "the command runs under its dump, which binds no other process" "$output" \
	"$(only sh -c "$job")"
denied="Operation not permitted"
check_not "it may open nothing else" "'/site/other': $denied" only cat /site/other
contains "nor may its descendants" "'/site/other': $denied" \
	"$(only sh -c '(sh -c "cat /site/other; :"; :); :')"
check_not "a learnt directory allows nothing below it" "'/site/dir/file': $denied" \
	only cat /site/dir/file
check_not "a program that was not learnt does not start" "cannot run ./loads: $denied" only ./loads
rtrie -t allowed insert /site/page nomatch
check_not "an exception is not allowed" "'/site/page': $denied" only cat /site/page

rtrie create barred --kind path
rtrie -t barred insert /site/dir
rtrie -t barred insert /site/other
rtrie -t allowed insert /site
equal "with --allow, a longer rule there lets an open pass" dir/file \
	"$(./file_guard --allow allowed barred sh -c 'rtrie -t allowed insert /site/dir/file &&
		cat /site/dir/file')"
check_not "and a shorter one does not" "'/site/other': $denied" \
	./file_guard --allow allowed barred cat /site/other

equal "learning passes on the command's status" 7 "$(learn seen sh -c 'exit 7' || echo $?)"
check_not "it needs a table that learns" "does not learn" learn allowed true
check_not "and a command" usage learn seen
rtrie create tiny --kind path --learn --max-bytes 1
contains "paths that a cap refused are an error" "not learnt 2" \
	"$({ learn tiny true || echo $?; } | tr '\n' ' ')"
check_not "so are those that a destroyed table missed" "not learnt" \
	learn seen sh -c 'rtrie destroy seen; cat /site/page'
