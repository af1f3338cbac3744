#!/bin/sh
# Adds Orogen to this user's menu of applications, and gives its window an icon. The program stays where it is.
set -eu
CDPATH= cd -- "$(dirname -- "$0")"
share="${XDG_DATA_HOME:-$HOME/.local/share}"
mkdir -p "$share/applications" "$share/icons/hicolor/256x256/apps"
cp orogen.png "$share/icons/hicolor/256x256/apps/"
# A desktop entry escapes these signs twice: once as an argument, and once as a value.
program=$(printf '%s' "$PWD/orogen" | sed -e 's/["`$\\]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
{ grep -v '^Exec=' orogen.desktop; printf 'Exec="%s"\n' "$program"; } >"$share/applications/orogen.desktop"
echo "Orogen is in your menu. To take it out, delete $share/applications/orogen.desktop"
