package bank_test

import (
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"

	"trigate/internal/bank"
	"trigate/internal/bank/banktest"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/test/testset"
	"trigate/internal/wire"
)

func operations(t *testing.T) map[wire.Route]*openapi3.Operation {
	t.Helper()
	spec, err := openapi3.NewLoader().LoadFromFile(filepath.Join(testset.Checkout(t), "docs", "openapi.yaml"))
	must(t, err)
	must(t, spec.Validate(t.Context()))
	all := map[wire.Route]*openapi3.Operation{}
	for path, item := range spec.Paths.Map() {
		for method, operation := range item.Operations() {
			all[wire.Route(method+" "+path)] = operation
		}
	}
	return all
}

func schemaOf(content openapi3.Content) *openapi3.Schema {
	return content.Get("application/json").Schema.Value
}

func TestOpenAPIMatchesTheRoutesAndTheirBodies(t *testing.T) {
	documented, served := operations(t), bank.Routes()
	if want, got := slices.Sorted(maps.Keys(served)), slices.Sorted(maps.Keys(documented)); !slices.Equal(want, got) {
		t.Fatalf("served: %v\ndocumented: %v", want, got)
	}
	for route, operation := range documented {
		if body := served[route].Body; (body == nil) != (operation.RequestBody == nil) {
			t.Errorf("%s: its body is %v", route, body)
		} else if body != nil {
			compare(t, string(route)+" body", body, schemaOf(operation.RequestBody.Value.Content))
		}
		compare(t, string(route)+" reply", served[route].Reply, schemaOf(operation.Responses.Status(200).Value.Content))
		compare(t, string(route)+" refusal", reflect.TypeFor[wire.Problem](), schemaOf(operation.Responses.Default().Value.Content))
	}
}

func compare(t *testing.T, where string, goType reflect.Type, schema *openapi3.Schema) {
	t.Helper()
	if goType.Kind() == reflect.Pointer {
		goType = goType.Elem()
	}
	want := map[reflect.Kind]string{reflect.String: "string", reflect.Bool: "boolean", reflect.Int: "integer", reflect.Int64: "integer",
		reflect.Float64: "number", reflect.Slice: "array", reflect.Struct: "object", reflect.Map: "object"}[goType.Kind()]
	if goType == reflect.TypeFor[time.Time]() || goType.ConvertibleTo(reflect.TypeFor[[]byte]()) {
		want = "string"
	}
	switch {
	case !schema.Type.Is(want):
		t.Errorf("%s is a %s, but is documented as %v", where, want, schema.Type)
	case want == "array":
		compare(t, where+"[]", goType.Elem(), schema.Items.Value)
	case goType.Kind() == reflect.Map:
		compare(t, where+"{}", goType.Elem(), schema.AdditionalProperties.Schema.Value)
	case want == "object":
		unmatched := maps.Clone(schema.Properties)
		for _, field := range reflect.VisibleFields(goType) {
			name, option, _ := strings.Cut(field.Tag.Get("json"), ",")
			if field.Anonymous || name == "-" {
				continue
			}
			if unmatched[name] == nil || slices.Contains(schema.Required, name) != (option == "") {
				t.Errorf("%s.%s is not documented, or wrongly as required or optional", where, name)
				continue
			}
			compare(t, where+"."+name, field.Type, unmatched[name].Value)
			delete(unmatched, name)
		}
		if len(unmatched) > 0 {
			t.Errorf("%s has no %v", where, slices.Sorted(maps.Keys(unmatched)))
		}
	}
}

func TestRealRepliesFitOpenAPI(t *testing.T) {
	documented := operations(t)
	rig, v := start(t)
	customer := v.Customer.ID
	fits := func(client *banktest.Kiosk, route wire.Route, body any) {
		t.Helper()
		reply, err := bankclient.Call[any](t.Context(), client.Client, route, v.Token, body)
		must(t, err)
		must(t, schemaOf(documented[route].Responses.Status(200).Value.Content).VisitJSON(reply))
	}
	for _, step := range []wire.Step{wire.StepOTP, wire.StepFace, wire.StepAnswer, wire.StepSecondOTP, wire.StepPaid} {
		v.Reach(step, 100)
		fits(v.Kiosk, wire.GetSession, nil)
	}
	fits(v.Kiosk, wire.PostTransfer, v.NewTransfer(100))
	fits(v.Kiosk, wire.DeleteSession, nil)
	v.Token = rig.Console(v.Kiosk, wire.Operator).Token
	applicant := banktest.Applicant(1)
	applicant.ID = wire.NewEnrolmentID()
	for route, body := range map[wire.Route]any{
		wire.GetStaffSession: nil, wire.GetWaiting: nil, wire.PostSearch: wire.Search{Text: "nobody"}, wire.PostRecord: wire.CustomerRef{Customer: customer},
		wire.PostEnrolment: applicant, wire.PostSync: wire.Sync{}, wire.PostCertificate: nil, wire.PostReturns: wire.Returns{},
	} {
		fits(v.Kiosk, route, body)
	}
	fits(rig.Channel("mobile"), wire.PostAssess, paying("sample1", usualPhone, 100))
}

func TestEachRouteRefusesTheWrongKindOfCaller(t *testing.T) {
	rig, v := start(t)
	channel, desk, elsewhere := rig.Channel("mobile"), rig.Console(v.Kiosk, wire.Supervisor), rig.Kiosk()
	for route, operation := range operations(t) {
		refused := func(caller *banktest.Kiosk, token wire.Secret, want wire.Cause) {
			if got := problem(bankclient.Call[any](t.Context(), caller.Client, route, token, bankclient.None{})); got.Cause != want {
				t.Errorf("%s from %s: got %q, want %q", route, caller.Name, got.Cause, want)
			}
		}
		needs := func(scheme string) bool {
			return len(*operation.Security) > 0 && (*operation.Security)[0][scheme] != nil
		}
		switch {
		case needs("channel"):
			refused(v.Kiosk, v.Token, wire.UnknownChannel)
		case needs("kiosk"):
			refused(channel, desk.Token, wire.UnknownKiosk)
		case !slices.Contains([]wire.Route{wire.GetAlive, wire.GetReady, wire.PostJoin}, route):
			t.Errorf("%s is open to anyone", route)
		}
		if needs("shift") {
			refused(v.Kiosk, v.Token, wire.NoStaffSession)
			refused(elsewhere, desk.Token, wire.NoStaffSession)
		}
	}
}
