package threats_test

import (
	"fmt"
	"strings"
	"testing"

	"trigate/internal/bank/threats"
)

type listCase struct {
	kind       threats.Kind
	file, want string
}

func TestPublishedForms(t *testing.T) {
	const hosts, accounts = "a.example b.example", "100200300401 GB29NWBK60161331926819"
	for name, c := range map[string]listCase{
		"DROP":            {threats.Address, "; A list, \xa9 2030\n192.0.2.0/24 ; SBL1\n198.51.100.0/24;SBL2\n", "192.0.2.0/24 198.51.100.0/24"},
		"netset":          {threats.Address, "#\n# ip, network, range\n# IP\n192.0.2.7#bot\r\n224.0.0.0/3\n192.0.2.7/32\n", "192.0.2.7"},
		"counts":          {threats.Address, "# IP\tnumber of lists\n192.0.2.7\t9\n", "192.0.2.7"},
		"first to last":   {threats.Address, "192.0.2.1 - 192.0.2.4", "192.0.2.1 192.0.2.2/31 192.0.2.4"},
		"address column":  {threats.Address, "# Feed\n\"first_seen\",\"dst_ip\"\n\"2030-01-01\",\"192.0.2.7\"\n# END 1, 2, 3\n", "192.0.2.7"},
		"only comments":   {threats.Address, "# Nothing today\n", ""},
		"hosts file":      {threats.Host, "127.0.0.1 localhost\nfe80::1%lo0 localhost\n0.0.0.0 0.0.0.0\n0.0.0.0\ta.example b.example # ads\n", hosts},
		"URLs":            {threats.Host, "https://a.example/x,y;z#top\nhttp://bank.example;x@b.example/a b ; note\n", hosts},
		"filter":          {threats.Host, "[Adblock Plus 2.0]\n! Title: x\n||a.example^\n||b.example^$all\n", hosts},
		"title, header":   {threats.Host, "Phishing sites in March\n\nDomains,,\n\"a.example\",,\nb.example # new\n", hosts},
		"two headers":     {threats.Host, "Hosts, March\n\nurl\nurl,seen\na.example,x\nb.example,y\n", hosts},
		"type column":     {threats.Host, "type,indicator\ndomain,a.example\nurl,http://b.example/\n", hosts},
		"fenced":          {threats.Device, "```csv\ndevice_id\nAB-12\n```\n", "ab-12"},
		"like a header":   {threats.Host, "web.site\n", "web.site"},
		"header in notes": {threats.Host, "# Domain\n# id,added,url,status\n\"1\",\"x\",\"http://a.example/\",\"up\"\n2,x,b.example,up\n", hosts},
		"best column":     {threats.Host, "sep=;\ndomain;url\nx.example;http://a.example/\nx.example;b.example\n", hosts},
		"accounts":        {threats.Account, "\ufeffReport 2030\nAccount No.\n'100200300401\ngb29 nwbk 6016 1331 9268 19 ; mule\n100200300401.0\n", accounts},
		"account column":  {threats.Account, "Name;A/c No\nRavi;=\"100200300401\"\nAsha;GB29NWBK60161331926819\n", accounts},
		"long accounts":   {threats.Account, "100200300400500000\n100200300400500601\n", "100200300400500000 100200300400500601"},
		"round account":   {threats.Account, "'100200000000\n", "100200000000"},
		"IMEIs":           {threats.Device, "imei,reports\n-,\n49-015420-323751-8,1\n490 154 203 237 518,1\n４９０１５４２０３２３７５１８,1\nTotal,3\n", "490154203237518"},
		"devices":         {threats.Device, "Stolen in March\nDevice ID\nAB#1 # stolen\nab#1\nPixel 9\n", "ab#1 pixel 9"},
	} {
		if list, err := threats.ReadList(strings.NewReader(c.file), c.kind, threats.Options{}); err != nil || values(list.Keys) != c.want {
			t.Errorf("%s: got %q, %v", name, values(list.Keys), err)
		}
	}
}

func TestListRefusals(t *testing.T) {
	for _, c := range []listCase{
		{threats.Address, "192.0.2.7\n\n0.0.0.0/0\n", `line 3: "0.0.0.0/0" is so wide`},
		{threats.Address, "192.0.2.300\n192.0.2.7\n", `line 1: "192.0.2.300" is not an IP address`},
		{threats.Address, "192.0.2.7;192.0.2.8\n", "line 1"},
		{threats.Address, "0.0.0.0 a.example\n", "line 1"},
		{threats.Address, "192.0.2.7\nip\n192.0.2.8\n", "line 2"},
		{threats.Address, "ip,note\n192.0.2.7,a\nnone,b\n", "line 3, ip"},
		{threats.Address, "\n \n", "the file is empty"},
		{threats.Host, "a.example\n*.com\n", "line 2: \"*.com\" is a whole top-level domain"},
		{threats.Host, "b\xfccher.example\n", "save the file as UTF-8"},
		{threats.Host, "news.example##.banner\n", "blocks no host"},
		{threats.Host, "@@||news.example^\n", "blocks no host"},
		{threats.Host, "http://a.example/ http://b.example/\n", "not one entry"},
		{threats.Account, "1.002E+11\n", "rounded"},
		{threats.Account, "100200000000\n", "rounded"},
		{threats.Account, "100200300401\n100200300400500000\n", `line 2: "100200300400500000" looks rounded`},
		{threats.Account, "Known mules\n100200300401\n", "line 1: \"Known mules\" has no digit"},
		{threats.Account, "100200300401\t500\n", "not one entry"},
		{threats.Account, "100200300401;100200300402\n", "not one entry"},
		{threats.Account, "about 100200300401\n", "more than an account"},
		{threats.Account, "100200300401 Ravi\n", "more than an account"},
		{threats.Account, "100200300401 100200300402\n", "more than an account"},
		{threats.Account, "account,name\n,Ravi\n", "line 2, account: the entry is empty"},
		{threats.Device, "3.56938E+14\n", "rounded"},
		{threats.Device, "ab1,2030-01-01\n", "a column named device"},
		{threats.Device, "imei,model\n#N/A,x\n", "stands for a missing value"},
		{threats.Device, "ab1\nn/a\n", "stands for a missing value"},
		{threats.Device, "ab1\nabout 490154203237518\n", "more than an IMEI"},
		{threats.Device, "<html>\n", "line 1"},
		{"planet", "mars\n", "the kinds are"},
	} {
		if list, err := threats.ReadList(strings.NewReader(c.file), c.kind, threats.Options{}); list.Keys != nil || err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, %v", c.file, list.Keys, err)
		}
	}
}

func BenchmarkLongestList(b *testing.B) {
	var file strings.Builder
	for i := range threats.MaxEntries {
		fmt.Fprintf(&file, "0.0.0.0 login-%d.example.com\n", i)
	}
	for b.Loop() {
		_, err := threats.ReadList(strings.NewReader(file.String()+"one-more.example.com"), threats.Host, threats.Options{})
		if err == nil || !strings.HasPrefix(err.Error(), "line 2000001: the list has over") {
			b.Fatal(err)
		}
	}
}
