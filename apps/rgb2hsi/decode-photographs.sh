#!/bin/sh
# usage: decode-photographs.sh SCALE TITLE...
# Joins photographs of the package lomiri-wallpapers-16.04 into $WORK/photographs.ppm, once.
set -eu
images=$WORK/photographs.ppm
scale=$1
shift
[ -e "$images" ] && exit
for title; do
    djpeg -pnm -scale "$scale" /usr/share/backgrounds/"$title"_by_*.jpg
done >"$images.part"
mv "$images.part" "$images"
