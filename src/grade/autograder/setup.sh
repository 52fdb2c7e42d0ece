#!/bin/sh
# Gradescope runs this once, as it builds the autograder. Nothing needs installing. A trial run makes the build fail,
# and not the students' submissions, if verifix cannot run on this base image.
set -e
cd "$(dirname "$0")"
[ -f verifix ] || cd /autograder/source
chmod +x verifix run_autograder
trial=$(mktemp -d)
echo 'This need not compile.' > "$trial/trial.c"
./verifix grade "$trial/trial.c" --out "$trial/grades" @OPTIONS@ > /dev/null
rm -r "$trial"
