# What a user keeps from a release. The recorder runs this with that release, in its folder.
set -eu
mkdir -p stored/pipes stored/nightly

mrsocial friends inputs/friends.tsv -k 1 --print-pipe > stored/pipes/friends-1.sh
mrsocial friends inputs/friends.tsv -k 3 --count --partitions 3 --print-pipe > stored/pipes/friends-3.sh
mrsocial friends inputs/friends.tsv --people inputs/staff.txt --output-format jsonl --print-pipe > stored/pipes/friends-people.sh
mrsocial friends inputs/friends.tsv -k 1 --unsorted --print-pipe > stored/pipes/friends-unsorted.sh
mrsocial cliques inputs/friends.tsv inputs/more.txt --output-format csv --print-pipe > stored/pipes/cliques.sh
mrsocial cliques inputs/social.tsv --count --min-size 2 --threads 2 --print-pipe > stored/pipes/cliques-count.sh
mrsocial cliques inputs/calls.csv --format edges --mutual --delimiter ';' --header --columns from,to --encoding cp1252 --multiline --ignore-case --skip-bad-lines --print-pipe > stored/pipes/cliques-options.sh
mrsocial cliques - --unsorted --print-pipe > stored/pipes/cliques-stdin.sh
mrsocial peaktraffic inputs/traffic.log --print-pipe > stored/pipes/peaktraffic.sh
mrsocial max-clique inputs/friends.tsv --print-pipe > stored/pipes/max-clique.sh
mrsocial max-clique inputs/social.tsv --all --time-limit 600 --print-pipe > stored/pipes/max-clique-all.sh
mrsocial min-cut inputs/friends.tsv --partitions 20 --print-pipe > stored/pipes/min-cut.sh
mrsocial min-cut inputs/calls.csv --format edges --mutual --delimiter ';' --header --columns from,to,minutes --encoding cp1252 --multiline --ignore-case --skip-bad-lines --weighted --method karger --trials 500 --seed 2 --print-pipe > stored/pipes/min-cut-weighted.sh
mrsocial clusters inputs/friends.tsv --adopt --print-pipe > stored/pipes/clusters.sh
mrsocial closeness inputs/friends.tsv --top 3 --print-pipe > stored/pipes/closeness.sh
mrsocial closeness inputs/social.tsv --sample 16 --top 3 --seed 5 --print-pipe > stored/pipes/closeness-sample.sh
mrsocial graph inputs/more.txt --print-pipe > stored/pipes/graph.sh
mrsocial queries inputs/contest inputs/contest/queries.txt --print-pipe > stored/pipes/queries.sh

mrsocial stages stored/stages
mrsocial stages stored/stages-with-options --partitions 3 --format edges --mutual --delimiter ';' --header --columns from,to --encoding cp1252 --multiline --ignore-case --skip-bad-lines

printf 'from\tto\nto\tx\n' | mrsocial graph - --no-header -o stored/marked.tsv

for format in tsv csv jsonl; do
    sed "s/FORMAT/$format/" inputs/nightly.toml > stored/nightly/$format.toml
    mrsocial nightly run stored/nightly/$format.toml --date 2026-03-01
done

mrsocial nightly deploy inputs/emr.toml
python - > stored/emr-step.json <<'END'
import json, boto3
launch = json.loads(boto3.client("scheduler").get_schedule(Name="mrsocial-saved")["Target"]["Input"])
print(json.dumps(launch["Steps"][0]["HadoopJarStep"]["Args"], indent=2))
END
mrsocial nightly remove inputs/emr.toml
